package io.cobrastreams.training;

import de.focus_shift.jollyday.core.CalendarHierarchy;
import de.focus_shift.jollyday.core.HolidayManager;
import de.focus_shift.jollyday.core.HolidayType;
import de.focus_shift.jollyday.core.ManagerParameters;
import io.cobrastreams.feature.Cells;
import java.time.Instant;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Public holidays, from Jollyday. Only a fit that names a country loads it. */
final class HolidayCalendars {
  /** A model holds the holidays of so many years after its newest row. */
  private static final int YEARS_AHEAD = 30;

  private static final int MOST_YEARS_BACK = 100;

  private HolidayCalendars() {}

  /** Returns a name such as DE-BY, or refuses one that is not known. */
  static String checked(String given) {
    String name = given.strip().toUpperCase(Locale.ROOT).replace('_', '-');
    List<String> parts = parts(name);
    require(
        parts.get(0),
        HolidayManager.getSupportedCalendarCodes().stream()
            .map(code -> code.toLowerCase(Locale.ROOT))
            .filter(code -> code.length() == 2)
            .collect(Collectors.toSet()),
        "a country's two letters, such as US or DE-BY",
        given);
    CalendarHierarchy area = manager(parts).getCalendarHierarchy();
    for (String region : parts.subList(1, parts.size())) {
      require(region, area.getChildren().keySet(), "a country and one of its regions", given);
      area = Objects.requireNonNull(area.getChildren().get(region));
    }
    return name;
  }

  /** Returns the holidays around a history, as days since 1970. */
  static List<Integer> days(String name, long first, long newest) {
    List<String> parts = parts(name);
    String[] regions = parts.subList(1, parts.size()).toArray(String[]::new);
    HolidayManager calendar = manager(parts);
    return IntStream.rangeClosed(
            Math.max(yearOf(first) - 1, yearOf(newest) - MOST_YEARS_BACK),
            yearOf(newest) + YEARS_AHEAD)
        .mapToObj(year -> calendar.getHolidays(Year.of(year), regions))
        .flatMap(Set::stream)
        .filter(holiday -> holiday.getType() != HolidayType.OBSERVANCE)
        .flatMap(holiday -> Stream.of(holiday.getDate(), holiday.getActualDate()))
        .map(date -> (int) date.toEpochDay())
        .distinct()
        .sorted()
        .toList();
  }

  private static void require(String part, Set<String> known, String rule, String given) {
    if (!known.contains(part)) {
      throw new IllegalArgumentException(
          "holidays must be %s, but is %s. There are: %s."
              .formatted(
                  rule,
                  Cells.quote(given),
                  known.isEmpty()
                      ? "none"
                      : String.join(", ", new TreeSet<>(known)).toUpperCase(Locale.ROOT)));
    }
  }

  private static HolidayManager manager(List<String> parts) {
    return HolidayManager.getInstance(ManagerParameters.create(parts.get(0)));
  }

  private static List<String> parts(String name) {
    return List.of(name.toLowerCase(Locale.ROOT).split("-", -1));
  }

  private static int yearOf(long time) {
    return Instant.ofEpochMilli(time).atOffset(ZoneOffset.UTC).getYear();
  }
}
