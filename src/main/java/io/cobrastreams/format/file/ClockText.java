package io.cobrastreams.format.file;

import io.cobrastreams.feature.Cells;
import java.time.Duration;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import org.apache.commons.lang3.StringUtils;

/** Writes a time of day or a duration as a CSV file has it, such as 14:30:00. */
final class ClockText {
  // A cell with more digits before its colon is not read as a time.
  private static final Duration LIMIT = Duration.ofHours(1_000);

  private ClockText() {}

  /** A time that no clock shows is its bare number of hours. */
  static String of(Duration time) {
    if (time.isNegative() || time.compareTo(LIMIT) >= 0) {
      return Cells.spell((time.toSeconds() + time.toNanosPart() / 1e9) / 3_600);
    }
    String pastTheHour =
        DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(time)).substring(2);
    return StringUtils.leftPad(Long.toString(time.toHours()), 2, '0') + pastTheHour;
  }
}
