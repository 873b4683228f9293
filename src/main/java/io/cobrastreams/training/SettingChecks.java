package io.cobrastreams.training;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Names;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Refuses training settings with an {@link IllegalArgumentException}. */
final class SettingChecks {
  private SettingChecks() {}

  /** Checks the settings that depend on a time column. */
  static void ofTime(
      @Nullable String time, @Nullable String entity, Duration labelDelay, List<String> machines) {
    if (time == null && (entity != null || !labelDelay.isZero())) {
      throw new IllegalArgumentException(
          "entity and label-delay need a time column. Name it with --time.");
    }
    if (time != null && entity != null) {
      require(
          !Names.key(time).equals(Names.key(entity)),
          "entity must be another column than time",
          Cells.quote(entity));
    }
    machines.forEach(
        name ->
            require(
                time != null || !Learners.needsTime(name),
                "machines can have one that reads history only with --time",
                name));
  }

  static void require(boolean holds, String rule, Object value) {
    if (!holds) {
      throw new IllegalArgumentException(rule + ", but is " + value + ".");
    }
  }
}
