package io.cobrastreams.topology.feedback;

import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.topology.RecordKeys;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.commons.lang3.time.DurationFormatUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the join knows of time, from its settings or else from the serving model. Thread-safe. */
public final class JoinTimes {
  private static final Logger LOG = LoggerFactory.getLogger(JoinTimes.class);

  private final FeedbackSettings settings;
  private final String label;
  private final Supplier<Optional<CobraModel>> serving;
  private final AtomicReference<Duration> warnedOf = new AtomicReference<>(Duration.ZERO);
  private final AtomicBoolean warnedOfNoDelay = new AtomicBoolean();

  public JoinTimes(FeedbackSettings settings, Supplier<Optional<CobraModel>> serving) {
    this.settings = settings;
    this.serving = serving;
    label = Names.key(settings.label());
  }

  /** Returns how many milliseconds events wait for each other, and warns once if it is too few. */
  long window() {
    Duration delay = delay();
    if (settings.followsDelay()) {
      return longer(settings.window(), FeedbackSettings.windowFor(delay)).toMillis();
    }
    if (settings.window().compareTo(delay) < 0 && !delay.equals(warnedOf.getAndSet(delay))) {
      LOG.warn(
          "Labels come {} late, but records wait only {} for them, so few will be joined. Raise --feedback-window, or leave it out.",
          inWords(delay),
          inWords(settings.window()));
    }
    return settings.window().toMillis();
  }

  Duration delay() {
    return longer(delayOf(Optional.ofNullable(settings.timeline())), delayOf(served()));
  }

  /** Returns the label of a record that gets none. */
  Optional<String> defaultLabel() {
    return Optional.ofNullable(settings.timeline())
        .filter(TimeSpec::hasDefaultLabel)
        .or(this::served)
        .map(spec -> spec.conventions().defaultLabel());
  }

  Unlabelled unlabelled() {
    if (defaultLabel().isPresent()) {
      if (delay().isZero() && !warnedOfNoDelay.getAndSet(true)) {
        LOG.warn(
            "With --default-label and no --label-delay, each record has the default before its label can come, so the live error is wrong. Pass --label-delay.");
      }
      return Unlabelled.DEFAULT;
    }
    boolean hasKeys = settings.timeline() != null && !settings.timeline().keeping().by().isEmpty();
    return hasKeys || model().filter(CobraModel::countsActivity).isPresent()
        ? Unlabelled.ACTIVITY
        : Unlabelled.WAITS;
  }

  /** Returns the serving model, if it predicts this label. */
  Optional<CobraModel> model() {
    return serving.get().filter(model -> Names.key(model.schema().label()).equals(label));
  }

  /** Tells whether rows have a time column. */
  boolean areKnown() {
    return timeline().isPresent();
  }

  /** Returns a feature record's own time, or {@link Event#UNDATED}. */
  long ofRecord(Row row, long timestamp) {
    return timeline()
        .map(spec -> timeIn(RecordKeys.stamped(spec, row, null, timestamp), spec))
        .orElse(Event.UNDATED);
  }

  /** Returns the time that a label's row names, or {@link Event#UNDATED}. */
  long ofLabel(Row row) {
    return timeline().map(spec -> timeIn(row, spec)).orElse(Event.UNDATED);
  }

  /** Tells whether a record's key is its entity, and so is that of other times' records too. */
  boolean isEntity(@Nullable String key, Row record) {
    return timeline()
        .filter(spec -> TimeSpec.KEY.equals(spec.entity()) || spec.entityOf(record).equals(key))
        .isPresent();
  }

  private static long timeIn(Row row, TimeSpec spec) {
    int cell = row.indexOf(spec.time());
    if (cell < 0 || row.isMissing(cell)) {
      return Event.UNDATED;
    }
    // Only a fit can settle what 01/03/2024 means, but the join needs no more than equality.
    return spec.hasTime(row) ? spec.timeOf(row) : row.text(cell).strip().hashCode();
  }

  private Optional<TimeSpec> timeline() {
    return Optional.ofNullable(settings.timeline()).or(this::served);
  }

  private Optional<TimeSpec> served() {
    return model().flatMap(CobraModel::timeline);
  }

  private static Duration delayOf(Optional<TimeSpec> timeline) {
    return timeline.map(TimeSpec::delay).orElse(Duration.ZERO);
  }

  private static Duration longer(Duration one, Duration other) {
    return one.compareTo(other) >= 0 ? one : other;
  }

  private static String inWords(Duration time) {
    return DurationFormatUtils.formatDurationWords(time.toMillis(), true, true);
  }
}
