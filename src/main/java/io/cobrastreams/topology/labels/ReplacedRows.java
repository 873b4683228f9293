package io.cobrastreams.topology.labels;

import io.cobrastreams.feature.Wording;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts, for all partitions, the rows that were taken for corrections, and says so now and then.
 */
final class ReplacedRows {
  private static final Logger LOG = LoggerFactory.getLogger(ReplacedRows.class);
  private static final Duration QUIET = Duration.ofSeconds(1);
  private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(10);

  private long count;
  private long told;
  private long due = Long.MAX_VALUE;
  private long notBefore;

  synchronized void add(long now) {
    if (count++ == told) {
      due = Math.max(notBefore, now + QUIET.toMillis());
    }
  }

  synchronized void warnIfDue(long now) {
    if (now >= due) {
      LOG.warn(
          "{} so far replaced an earlier one that had the same key, time and other columns. If they are events of their own, and no corrections, pass --training-rows append.",
          Wording.count(count, "training row"));
      told = count;
      due = Long.MAX_VALUE;
      notBefore = now + BETWEEN_WARNINGS.toMillis();
    }
  }
}
