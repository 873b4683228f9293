package io.cobrastreams.training;

import io.cobrastreams.feature.time.TimeFormat;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@link TimeSettings} while a builder collects them. */
final class TimeDraft {
  @Nullable String column;
  @Nullable String entity;
  List<String> by = List.of();
  Duration labelDelay = Duration.ZERO;
  @Nullable ZoneId zone;
  TimeFormat format = TimeFormat.AUTO;
  TimeSettings.@Nullable Reach horizon;
  @Nullable String holidays;
  @Nullable String defaultLabel;

  TimeDraft() {}

  TimeDraft(TimeSettings from) {
    column = from.column();
    entity = from.entity();
    by = from.by();
    labelDelay = from.labelDelay();
    zone = from.givenZone();
    format = from.format();
    horizon = from.horizon();
    holidays = from.holidays();
    defaultLabel = from.defaultLabel();
  }

  TimeSettings settled() {
    return new TimeSettings(
        column, entity, by, labelDelay, zone, format, horizon, holidays, defaultLabel);
  }
}
