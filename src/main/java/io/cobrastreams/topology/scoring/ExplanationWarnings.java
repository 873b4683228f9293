package io.cobrastreams.topology.scoring;

import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.model.Prediction;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says, once for all partitions, why contributions that were asked for are not written. */
final class ExplanationWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(ExplanationWarnings.class);

  private final FormatSettings formats;
  private final AtomicBoolean warnedOfModel = new AtomicBoolean();
  private final AtomicBoolean warnedOfSchema = new AtomicBoolean();

  ExplanationWarnings(FormatSettings formats) {
    this.formats = formats;
  }

  void check(Prediction explained) {
    if (explained.explanation().isEmpty()) {
      if (!warnedOfModel.getAndSet(true)) {
        LOG.warn(
            "--explain gives no contributions for model {}, which the first release fitted. A model that is fitted anew has them.",
            explained.model());
      }
    } else if (formats.dropsExplanationOf(explained) && !warnedOfSchema.getAndSet(true)) {
      LOG.warn(
          "--explain gives no contributions, keys or features, since prediction.avsc has no room for them. Give your consumers explained-prediction.avsc, then pass --prediction-format explained-avro or explained-confluent.");
    }
  }
}
