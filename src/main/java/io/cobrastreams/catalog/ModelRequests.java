package io.cobrastreams.catalog;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.StreamSettings;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks of each serving model what the settings do. Thread-safe. */
public final class ModelRequests {
  private static final Logger LOG = LoggerFactory.getLogger(ModelRequests.class);

  private final StreamSettings settings;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final AtomicReference<String> warnedOfThreshold = new AtomicReference<>("");
  private volatile @Nullable Asked last;

  private record Asked(CobraModel given, CobraModel model) {}

  public ModelRequests(StreamSettings settings) {
    this.settings = settings;
  }

  /**
   * Returns the model as it is to serve: the same instance, for as long as it is given the same.
   */
  @SuppressWarnings("ReferenceEquality") // Another instance is a swap.
  public CobraModel of(CobraModel given) {
    Asked asked = last;
    if (asked == null || asked.given != given) {
      asked =
          new Asked(
              given,
              withThreshold(withQuantiles(settings.refuseGaps() ? given.refusingGaps() : given)));
      last = asked;
    }
    return asked.model;
  }

  /** The first models of a stream may not have met a rare class yet. */
  private CobraModel withThreshold(CobraModel model) {
    try {
      return settings
          .threshold()
          .map(its -> model.withThreshold(its.name(), its.probability()))
          .orElse(model);
    } catch (CobraException noSuchClass) {
      if (!warnedOfThreshold.getAndSet(model.version()).equals(model.version())) {
        LOG.warn(
            "Model {} scores without --threshold. {}", model.version(), noSuchClass.getMessage());
      }
      return model;
    }
  }

  private CobraModel withQuantiles(CobraModel model) {
    if (settings.quantiles().isEmpty()) {
      return model;
    }
    try {
      return model.withQuantiles(settings.quantiles());
    } catch (CobraException givesNone) {
      if (!warned.getAndSet(true)) {
        LOG.warn(
            "Model {} scores without --quantiles. {}", model.version(), givesNone.getMessage());
      }
      return model;
    }
  }
}
