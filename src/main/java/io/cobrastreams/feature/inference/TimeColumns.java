package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.inference.ColumnRules.RowClock;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.feature.schema.TimeFeature;
import io.cobrastreams.feature.time.Cycle;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.feature.time.TimeSurvey;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes features of columns of dates and times. */
final class TimeColumns {
  private static final int FEW_WORDS = 3;
  private static final long YEAR_1980 = Instant.parse("1980-01-01T00:00:00Z").toEpochMilli();
  private static final long YEAR_2000 = Instant.parse("2000-01-01T00:00:00Z").toEpochMilli();
  private static final long YEAR_2050 = Instant.parse("2050-01-01T00:00:00Z").toEpochMilli();
  private static final double LEAST_IN_MILLIS = 1e11;
  private static final double LEAST_DATE_IN_DIGITS = 1e7;

  private final Findings found;
  private final ZoneId zone;

  TimeColumns(Findings found) {
    this.found = found;
    zone = found.rules.zone();
  }

  /** Tells whether nearly all cells are dates, a few words such as "never" aside. */
  boolean holdsDates(ColumnProfile column) {
    Map<String, Integer> strays = new HashMap<>(column.words());
    strays
        .keySet()
        .removeIf(
            word ->
                Stream.of(TimeFormat.DAY_FIRST, TimeFormat.MONTH_FIRST)
                    .anyMatch(format -> format.read(word, zone) != TimeFormat.NONE));
    int dates = column.wordCount() - Findings.sum(strays);
    return dates > 1
        && dates >= 9L * (column.numbers().length + Findings.beyond(strays, FEW_WORDS));
  }

  /**
   * Tells whether numbers are times: all spell dates, or count from 1970 to our day. Seconds are
   * the size of many a sum or phone number, so they also need a name that says so.
   */
  boolean holdsStamps(ColumnProfile column) {
    double[] numbers = column.numbers();
    if (numbers[0] < LEAST_DATE_IN_DIGITS || column.distinctNumbers() < 2) {
      return false;
    }
    if (Arrays.stream(numbers)
        .allMatch(number -> TimeFormat.DIGITS.read(number, zone) != TimeFormat.NONE)) {
      return true;
    }
    boolean named = ColumnNames.suggestsTime(column.name());
    long first = TimeFormat.AUTO.read(numbers[0], zone);
    long last = TimeFormat.AUTO.read(numbers[numbers.length - 1], zone);
    boolean oneUnit = numbers[numbers.length - 1] < 10 * numbers[0];
    return oneUnit
        && first <= last
        && last < YEAR_2050
        && (named
            ? first >= YEAR_1980
            : first >= YEAR_2000 && numbers[0] >= LEAST_IN_MILLIS && column.holdsIntegers());
  }

  /**
   * Adds a column of times, or leaves it out if its format is in doubt.
   *
   * @param ordered whether the user said that it holds times, which makes a doubt an error
   */
  void add(ColumnProfile column, boolean ordered) {
    TimeSurvey survey = new TimeSurvey();
    column.forEach(
        (row, cell) -> {
          if (row.isNumber(cell)) {
            survey.add(row.number(cell));
          } else {
            survey.add(row.text(cell));
          }
        });
    TimeFormat given = found.rules.dateOrder();
    Optional<TimeSurvey.Doubt> doubt = survey.doubt();
    if (doubt.isEmpty() || doubt.get().candidates().contains(given)) {
      add(column, doubt.isEmpty() ? survey.format() : given);
      return;
    }
    String cause =
        "its times are ambiguous: %s. Pass --time-format %s"
            .formatted(
                doubt.get().cause(),
                String.join(
                    " or ", doubt.get().candidates().stream().map(String::valueOf).toList()));
    if (ordered) {
      throw new CobraException("--type makes " + column.quoted() + " a time, but " + cause + ".");
    }
    found.leftOut.put(column.name(), cause);
  }

  private void add(ColumnProfile column, TimeFormat format) {
    LongStream.Builder read = LongStream.builder();
    Map<String, Integer> strays = new HashMap<>();
    column.forEach(
        (row, cell) -> {
          long time = TimeFeature.millis(row, cell, format, zone);
          if (time == TimeFormat.NONE) {
            strays.merge(Matching.EXACT.spelling(row, cell), 1, Integer::sum);
          } else {
            read.add(time);
          }
        });
    long[] times = read.build().sorted().toArray();
    if (times.length == 0) {
      throw new CobraException(
          "--type makes "
              + column.quoted()
              + " a time, but no cell of it is one. Write them as 2024-03-01T14:30:00Z.");
    }
    int gaps = found.rows - times.length;
    found.features.add(
        new TimeFeature(
            column.name(),
            format,
            zone,
            times[0],
            times[times.length / 2],
            times[times.length - 1],
            cycles(times),
            found.gapWords(column, "times", strays),
            (double) gaps / found.rows,
            found.marks(gaps),
            age(column, format)));
  }

  /**
   * A period that the rows go through only once would be their trend again, and then start over.
   */
  private List<Cycle> cycles(long[] times) {
    long span = times[times.length - 1 - times.length / 100] - times[times.length / 100];
    boolean clocked =
        Arrays.stream(times).anyMatch(time -> !timeOfDay(time).equals(timeOfDay(times[0])));
    return Stream.of(Cycle.values())
        .filter(cycle -> 2 * span >= 3 * cycle.millis() && (cycle != Cycle.DAY || clocked))
        .toList();
  }

  private LocalTime timeOfDay(long time) {
    return Instant.ofEpochMilli(time).atZone(zone).toLocalTime();
  }

  private TimeFeature.@Nullable Age age(ColumnProfile column, TimeFormat format) {
    RowClock clock = found.rules.clock();
    if (clock == null) {
      return null;
    }
    LongStream.Builder ages = LongStream.builder();
    column.forEach(
        (row, cell) -> {
          long time = TimeFeature.millis(row, cell, format, zone);
          if (time != TimeFormat.NONE) {
            ages.add(
                TimeFeature.millis(row, row.indexOf(clock.time()), clock.format(), zone) - time);
          }
        });
    long[] sorted = ages.build().sorted().toArray();
    return new TimeFeature.Age(clock.time(), clock.format(), sorted[sorted.length / 2]);
  }
}
