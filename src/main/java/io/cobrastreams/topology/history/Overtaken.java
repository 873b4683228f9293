package io.cobrastreams.topology.history;

import io.cobrastreams.feature.Wording;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns of records that came after later ones of their key, which were scored without them. */
final class Overtaken {
  private static final Logger LOG = LoggerFactory.getLogger(Overtaken.class);
  private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(10);

  private long count;
  private long quietUntil = Long.MIN_VALUE;

  void add(long now) {
    count++;
    if (now >= quietUntil) {
      quietUntil = now + BETWEEN_WARNINGS.toMillis();
      LOG.warn(
          "In one partition, {} so far came after a later one of the same entity, whose activity then lacked it. Send each entity's records in the order of time, to one partition.",
          Wording.count(count, "record"));
    }
  }
}
