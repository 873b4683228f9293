package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Threshold;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of every command that predicts classes. */
public final class ThresholdOption {
  @Option(
      names = "--threshold",
      paramLabel = "CLASS=P",
      description =
          "Predict this class just when its probability is at least P, as in fraud=0.05. Default: the likeliest class.")
  private @Nullable String given;

  public Optional<Threshold> threshold() {
    if (given == null) {
      return Optional.empty();
    }
    int sign = given.lastIndexOf('=');
    double probability = sign < 0 ? Double.NaN : Cells.parse(given.substring(sign + 1));
    if (Double.isNaN(probability)) {
      throw new UsageException(
          "--threshold must be a class and a probability, such as fraud=0.05, but is %s."
              .formatted(Cells.quote(given)));
    }
    try {
      return Optional.of(new Threshold(given.substring(0, sign), probability));
    } catch (IllegalArgumentException e) {
      throw new UsageException("--" + e.getMessage());
    }
  }

  /** Returns a model that goes by the threshold, if one was given. */
  public CobraModel appliedTo(CobraModel model) {
    return threshold().map(its -> model.withThreshold(its.name(), its.probability())).orElse(model);
  }
}
