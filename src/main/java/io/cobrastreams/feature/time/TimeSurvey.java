package io.cobrastreams.feature.time;

import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;

/** Looks at all cells of a column, and tells how it writes times. Their order changes nothing. */
public final class TimeSurvey {
  // As a spreadsheet's days these are 1968 and 2064. Counted from 1970, all lie in the future.
  private static final int FIRST_LIKELY_DAY = 25_000;
  private static final int LAST_LIKELY_DAY = 60_000;

  private final Examples dayFirst = new Examples();
  private final Examples monthFirst = new Examples();
  private final Examples ambiguous = new Examples();
  private final Examples smallNumbers = new Examples();
  private int dates;
  private int numbers;
  private int digitDates;
  private int yearWeeks;
  private int spreadsheetDays;

  /** The cells of one kind: how many, and one to show. */
  private static final class Examples {
    int count;
    String example = "";

    void add(String cell) {
      example = count++ == 0 || cell.compareTo(example) > 0 ? cell : example;
    }
  }

  /** Takes a cell of text into account. */
  public void add(String text) {
    WrittenTime time = WrittenTime.of(text);
    if (time == null) {
      return;
    }
    dates++;
    if (time.needsDayFirst()) {
      dayFirst.add(text);
    } else if (time.needsMonthFirst()) {
      monthFirst.add(text);
    } else if (time.isAmbiguous()) {
      ambiguous.add(text);
    }
  }

  /** Takes a number into account. */
  public void add(double number) {
    numbers++;
    if (TimeFormat.DIGITS.read(number, ZoneOffset.UTC) != TimeFormat.NONE) {
      digitDates++;
    }
    if (TimeFormat.YEAR_WEEK.read(number, ZoneOffset.UTC) != TimeFormat.NONE) {
      yearWeeks++;
    }
    if (number > FIRST_LIKELY_DAY && number < LAST_LIKELY_DAY) {
      spreadsheetDays++;
    }
    if (TimeFormat.AUTO.read(number, ZoneOffset.UTC) == TimeFormat.NONE) {
      smallNumbers.add(
          BigDecimal.valueOf(Double.isFinite(number) ? number : 0)
              .stripTrailingZeros()
              .toPlainString());
    }
  }

  /** Returns the column's format. It means nothing while there is a {@link #doubt}. */
  public TimeFormat format() {
    if (dayFirst.count + monthFirst.count > 0) {
      return dayFirst.count > monthFirst.count ? TimeFormat.DAY_FIRST : TimeFormat.MONTH_FIRST;
    }
    // Times in seconds would not all happen to spell dates.
    if (areNearlyAll(digitDates)) {
      return TimeFormat.DIGITS;
    }
    return areNearlyAll(yearWeeks) ? TimeFormat.YEAR_WEEK : TimeFormat.AUTO;
  }

  /** A few slips are allowed for. */
  private boolean areNearlyAll(int count) {
    return numbers > dates && count >= 0.98 * numbers;
  }

  /** Says why the column does not settle its format, and which formats it may have. */
  public Optional<Doubt> doubt() {
    List<TimeFormat> orders = List.of(TimeFormat.DAY_FIRST, TimeFormat.MONTH_FIRST);
    int fewer = Math.min(dayFirst.count, monthFirst.count);
    if (50 * fewer > Math.max(dayFirst.count, monthFirst.count)) {
      String cause = "it has the day first in \"%s\" and the month first in \"%s\"";
      return Optional.of(new Doubt(cause.formatted(dayFirst.example, monthFirst.example), orders));
    }
    if (ambiguous.count > 0 && dayFirst.count + monthFirst.count == 0) {
      String cause = "no date in it shows whether \"%s\" has the day or the month first";
      return Optional.of(new Doubt(cause.formatted(ambiguous.example), orders));
    }
    if (format() == TimeFormat.AUTO && 2 * smallNumbers.count > numbers + dates) {
      return Optional.of(
          new Doubt(
              "a number such as " + smallNumbers.example + " does not show its unit",
              List.of(
                  areNearlyAll(spreadsheetDays) ? TimeFormat.SPREADSHEET : TimeFormat.DAYS,
                  TimeFormat.SECONDS,
                  TimeFormat.MILLIS)));
    }
    return Optional.empty();
  }

  /** Why a column's format is open, as a clause, and the formats that could be meant. */
  public record Doubt(String cause, List<TimeFormat> candidates) {}
}
