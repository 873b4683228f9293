package io.cobrastreams.training;

import static io.cobrastreams.training.TrainingSettings.require;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.TimeSpec;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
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
    Duration labelDelay,
    @Nullable ZoneId givenZone,
    TimeFormat format,
    @Nullable Reach horizon,
    @Nullable String holidays,
    @Nullable Double defaultLabel) {
  static final ZoneId UTC = ZoneId.of("UTC");

  /** A horizon, as a number of steps or else as a time. */
  record Reach(int steps, Duration time) {
    @Override
    public String toString() {
      return steps > 0 ? Integer.toString(steps) : Spans.spell(time.toMillis());
    }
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
                    new TimeSpec.Conventions(false, givenZone == null, horizon != null, missing)));
  }

  /** Refuses settings that contradict each other, or these machines. */
  void check(List<String> machines) {
    if (column == null && (entity != null || !labelDelay.isZero())) {
      throw new IllegalArgumentException(
          "entity and label-delay need a time column. Name it with --time.");
    }
    if (column == null && (horizon != null || holidays != null)) {
      throw new IllegalArgumentException(
          "horizon and holidays need a time column. Name it with --time.");
    }
    if (horizon == null && defaultLabel != null) {
      throw new IllegalArgumentException(
          "default-label is the label of a step that has no row, and needs --horizon.");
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
    Optional.ofNullable(horizon).ifPresent(given -> all.put("horizon", given.toString()));
    Optional.ofNullable(holidays).ifPresent(given -> all.put("holidays", given));
    Optional.ofNullable(defaultLabel)
        .ifPresent(given -> all.put("default-label", Cells.spell(given)));
  }
}
