package io.cobrastreams.topology.training;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.training.Trainer;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says, once for all partitions, what suggests that the trainer was started wrongly. */
final class IntakeWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(IntakeWarnings.class);

  private final String topic;
  private final String label;
  private final AtomicBoolean warnedOfKeys = new AtomicBoolean();
  private final AtomicLong unlabelled = new AtomicLong();
  private volatile boolean labelSeen;

  IntakeWarnings(String topic, String label) {
    this.topic = topic;
    this.label = label;
  }

  void keyIsMissing() {
    if (!warnedOfKeys.getAndSet(true)) {
      LOG.warn(
          "A row of {} has no key, so no update or delete can replace it. Key the records by the table's primary key.",
          topic);
    }
  }

  void labelWasSeen() {
    labelSeen = true;
  }

  void labelIsMissing(Row row) {
    if (!labelSeen && unlabelled.incrementAndGet() == Trainer.MIN_ROWS) {
      List<String> names = IntStream.range(0, row.size()).mapToObj(row::name).toList();
      LOG.warn(
          "None of the first {} rows of {} has the label {}{}. If --label is wrong, restart with the right one: the rows are then read again.",
          Trainer.MIN_ROWS,
          topic,
          Cells.quote(label),
          Names.nearest(label, names)
              .filter(nearest -> row.indexOf(label) < 0)
              .map(nearest -> "; the nearest column is " + Cells.quote(nearest))
              .orElse(""));
    }
  }
}
