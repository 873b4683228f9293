package io.cobrastreams.evaluation;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;

/** Writes moments for people. */
public final class Times {

  private Times() {}

  /** Returns "2024-03-01 14:30", with seconds only if there are any. */
  public static String moment(long millis, ZoneId zone) {
    LocalDateTime clock = LocalDateTime.ofInstant(Instant.ofEpochMilli(millis), zone);
    return clock.truncatedTo(ChronoUnit.SECONDS).toString().replace('T', ' ');
  }
}
