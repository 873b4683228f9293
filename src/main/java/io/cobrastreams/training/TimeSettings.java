package io.cobrastreams.training;

import static io.cobrastreams.training.TrainingSettings.require;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.Horizon;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The training settings that place rows in time.
 *
 * @param column null if the rows have no time. The zone and format still say how features are read.
 * @param givenZone null if none was given, so that a time's own offset counts
 * @param holidays a country, with or without a region
 */
record TimeSettings(
    @Nullable String column,
    @Nullable String entity,
    List<String> by,
    Duration labelDelay,
    @Nullable ZoneId givenZone,
    TimeFormat format,
    @Nullable Reach horizon,
    @Nullable String holidays,
    @Nullable String defaultLabel) {
  static final ZoneId UTC = ZoneId.of("UTC");
  static final Duration LONGEST = Duration.ofDays(36_500);

  /** A horizon, as a number of steps or else as a time. */
  record Reach(int steps, Duration time) {
    static Reach of(int steps) {
      require(steps >= 1 && steps <= Horizon.LIMIT, "horizon must be from 1 to 1000 steps", steps);
      return new Reach(steps, Duration.ZERO);
    }

    static Reach of(Duration ahead) {
      require(
          ahead.compareTo(LONGEST) <= 0 && ahead.toMillis() > 0,
          "horizon must be from 1ms to 36500d",
          ahead);
      return new Reach(0, ahead);
    }

    @Override
    public String toString() {
      return steps > 0 ? Integer.toString(steps) : Spans.spell(time.toMillis());
    }
  }

  /** A library's user has the calendars only if they add them. */
  static String checkedHolidays(String calendar) {
    try {
      return HolidayCalendars.checked(calendar);
    } catch (NoClassDefFoundError absent) {
      throw new CobraException(
          "Holidays need de.focus-shift:jollyday-jackson on the class path.", absent);
    }
  }

  /** Returns further keys in an order of their own, so that the flags' order changes no model. */
  static List<String> checkedKeys(List<String> keys, String label) {
    require(keys.size() <= Keeping.MOST_KEYS, "by has a limit of 6 keys", keys.size());
    for (String key : keys) {
      require(
          Stream.of(key.split(",", -1))
              .map(Names::key)
              .noneMatch(
                  part -> part.isEmpty() || part.startsWith("@") || part.equals(Names.key(label))),
          "by must name columns other than the label",
          Cells.quote(key));
    }
    Map<String, String> distinct = new TreeMap<>();
    keys.forEach(key -> distinct.put(Names.key(key), key.strip()));
    return List.copyOf(distinct.values());
  }

  ZoneId zone() {
    return Objects.requireNonNullElse(givenZone, UTC);
  }

  Optional<TimeSpec> timeline(String label, MissingValues missing) {
    return Optional.ofNullable(column)
        .map(
            time ->
                new TimeSpec(
                    label,
                    time,
                    entity,
                    labelDelay,
                    zone(),
                    format,
                    null,
                    new TimeSpec.Conventions(
                        false,
                        givenZone == null,
                        horizon == null ? Keeping.activity(by) : Keeping.NUMBERS,
                        missing,
                        rowLabel())));
  }

  /** Returns the label of a row that has none. Under a horizon such a row is yet to come. */
  @Nullable String rowLabel() {
    return horizon == null ? defaultLabel : null;
  }

  /** Returns the label of a step that has no row. */
  @Nullable Double stepLabel() {
    return horizon == null || defaultLabel == null ? null : Cells.parse(defaultLabel);
  }

  /** Refuses a default label that this label could not have. */
  void checkDefault(Label label, Task task) {
    if (defaultLabel == null) {
      return;
    }
    Row row = Row.builder().text(label.name(), defaultLabel).build();
    double number = Cells.parse(defaultLabel);
    String given = Cells.quote(defaultLabel);
    if (horizon != null || task == Task.REGRESSION || !Double.isNaN(number)) {
      require(Math.abs(number) <= Limits.LARGEST, "default-label must be a finite number", given);
    }
    require(
        horizon != null || (!label.isEmptyIn(row) && label.isSpelledIn(row)),
        "default-label must be a number or a class, and no missing value",
        given);
  }

  /** Refuses settings that contradict each other, or these machines. */
  void check(List<String> machines, boolean cutsRows) {
    if (horizon != null && cutsRows) {
      throw new IllegalArgumentException("horizon needs the default preset, and no cut.");
    }
    if (column == null && (entity != null || !labelDelay.isZero())) {
      throw new IllegalArgumentException(
          "entity and label-delay need a time column. Name it with --time.");
    }
    if (!by.isEmpty() && (column == null || horizon != null || cutsRows)) {
      throw new IllegalArgumentException(
          column == null
              ? "by needs a time column. Name it with --time."
              : "by is for scoring events, and does not go with --horizon, a cut or the paper's preset.");
    }
    for (String key : by) {
      require(
          Stream.of(column, entity)
              .filter(Objects::nonNull)
              .map(Names::key)
              .noneMatch(Names.key(key)::equals),
          "by must be another key than entity, and another column than time",
          Cells.quote(key));
    }
    if (column == null && (horizon != null || holidays != null)) {
      throw new IllegalArgumentException(
          "horizon and holidays need a time column. Name it with --time.");
    }
    if (column == null && defaultLabel != null) {
      throw new IllegalArgumentException("default-label needs a time column. Name it with --time.");
    }
    if (column != null && entity != null) {
      require(
          !Names.key(column).equals(Names.key(entity)),
          "entity must be another column than time",
          Cells.quote(entity));
    }
    for (String name : machines) {
      require(
          column != null || !Learners.needsTime(name),
          "machines can have one that reads history only with --time",
          name);
    }
  }

  void describeIn(Map<String, String> all) {
    if (column != null) {
      all.put("time", column);
      all.put("entity", Objects.requireNonNullElse(entity, ""));
      all.put("label-delay", labelDelay.toString());
    }
    if (column != null || !zone().equals(UTC) || format != TimeFormat.AUTO) {
      all.put("time-zone", zone().getId());
      all.put("time-format", format.toString());
    }
    if (!by.isEmpty()) {
      all.put("by", String.join(";", by));
    }
    Optional.ofNullable(horizon).ifPresent(given -> all.put("horizon", given.toString()));
    Optional.ofNullable(holidays).ifPresent(given -> all.put("holidays", given));
    Optional.ofNullable(defaultLabel).ifPresent(given -> all.put("default-label", given));
  }
}
