package io.cobrastreams.evaluation;

import io.cobrastreams.feature.Cells;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** Writes moments and spans of time for people. */
public final class Times {
  private record SpanUnit(String symbol, long millis) {}

  private static final List<SpanUnit> UNITS =
      List.of(
          new SpanUnit("d", 86_400_000),
          new SpanUnit("h", 3_600_000),
          new SpanUnit("m", 60_000),
          new SpanUnit("s", 1000));

  private Times() {}

  /** Returns "2024-03-01 14:30", with seconds only if there are any. */
  public static String moment(long millis, ZoneId zone) {
    LocalDateTime clock = LocalDateTime.ofInstant(Instant.ofEpochMilli(millis), zone);
    return clock.truncatedTo(ChronoUnit.SECONDS).toString().replace('T', ' ');
  }

  /** Returns "30m" or "1.5d", as options take them, to a tenth of the unit. */
  public static String span(long millis) {
    return UNITS.stream()
        .filter(unit -> millis >= unit.millis)
        .findFirst()
        .map(unit -> Cells.spell(Math.rint(10.0 * millis / unit.millis) / 10) + unit.symbol)
        .orElse(millis + "ms");
  }
}
