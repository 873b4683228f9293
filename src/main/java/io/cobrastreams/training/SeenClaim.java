package io.cobrastreams.training;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.model.HistorySpec;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the user says after a file's path of the rows that it was fitted on: none, or up to when.
 */
final class SeenClaim {
  private static final String NONE = "none";
  private static final Pattern SUFFIX =
      Pattern.compile("@(" + NONE + "|\\d{4}-\\d\\d-\\d\\d([T ]\\d\\d:[\\d:.Z+-]+)?)$");

  private SeenClaim() {}

  static String pathOf(String machine) {
    return SUFFIX.matcher(machine.substring(ImportedFile.PREFIX.length())).replaceFirst("");
  }

  /** Returns the time of the last row that a machine has seen, if its name says. */
  static OptionalLong until(String machine, @Nullable HistorySpec spec) {
    Matcher suffix = SUFFIX.matcher(machine);
    if (!suffix.find()) {
      return OptionalLong.empty();
    }
    String written = suffix.group(1).replace(' ', 'T');
    if (written.equals(NONE)) {
      return OptionalLong.of(Long.MIN_VALUE);
    }
    if (spec == null) {
      throw new CobraException(
          "The machine %s names a time, which needs --time. Without that, leave the rows that it was fitted on out of the training rows."
              .formatted(Cells.quote(machine)));
    }
    try {
      ZoneId zone = spec.timeline().zone();
      return OptionalLong.of(
          suffix.group(2) == null
              ? LocalDate.parse(written)
                  .atTime(LocalTime.MAX)
                  .atZone(zone)
                  .toInstant()
                  .toEpochMilli()
              : Instant.from(DateTimeFormatter.ISO_DATE_TIME.withZone(zone).parse(written))
                  .toEpochMilli());
    } catch (DateTimeException e) {
      throw new CobraException(
          "%s after a machine's path is no time. Write it as 2026-03-01 or 2026-03-01T12:00."
              .formatted(Cells.quote(written)),
          e);
    }
  }
}
