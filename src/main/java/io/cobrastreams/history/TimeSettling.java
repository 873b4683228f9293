package io.cobrastreams.history;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.feature.time.TimeSurvey;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Checks the columns that settings name against the rows, and finds how their times are written.
 */
final class TimeSettling {
  private TimeSettling() {}

  static TimeFormat formatOf(String time, List<Row> rows) {
    TimeSurvey survey = new TimeSurvey();
    for (Row row : rows) {
      int cell = row.indexOf(time);
      if (cell >= 0 && row.isNumber(cell)) {
        survey.add(row.number(cell));
      } else if (cell >= 0) {
        survey.add(row.text(cell));
      }
    }
    survey.doubt().ifPresent(doubt -> refuse(time, doubt));
    return survey.format();
  }

  static void requireKey(String option, String key, List<Row> rows) {
    if (!rows.isEmpty() && rows.stream().allMatch(row -> row.indexOf(key) < 0)) {
      new EntityColumns(key).in(rows.get(0)).forEach(column -> requireColumn(option, column, rows));
    }
  }

  private static void refuse(String time, TimeSurvey.Doubt doubt) {
    throw new CobraException(
        "The time column %s is ambiguous: %s. Pass --time-format %s."
            .formatted(
                Cells.quote(time),
                doubt.cause(),
                doubt.candidates().stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(" or "))));
  }

  static void requireColumn(String option, String name, List<Row> rows) {
    if (rows.isEmpty() || rows.stream().anyMatch(row -> row.indexOf(name) >= 0)) {
      return;
    }
    Row first = rows.get(0);
    String advice =
        name.equals(TimeSpec.TIMESTAMP) || name.equals(TimeSpec.KEY)
            ? " Only a topic's records have one: name a column."
            : Names.nearest(name, IntStream.range(0, first.size()).mapToObj(first::name).toList())
                .map(nearest -> " Did you mean " + Cells.quote(nearest) + "?")
                .orElse("");
    throw new CobraException(
        "No row has the column %s for %s.%s".formatted(Cells.quote(name), option, advice));
  }
}
