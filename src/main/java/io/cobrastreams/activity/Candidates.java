package io.cobrastreams.activity;

import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.TimeSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Lists the signals that a fit may choose from. */
public final class Candidates {
  private static final List<Duration> WINDOWS =
      List.of(
          Duration.ofSeconds(10),
          Duration.ofMinutes(1),
          Duration.ofMinutes(15),
          Duration.ofHours(1),
          Duration.ofHours(6),
          Duration.ofDays(1),
          Duration.ofDays(7),
          Duration.ofDays(30));
  private static final List<Duration> WINDOWS_OF_SUMS =
      List.of(Duration.ofMinutes(15), Duration.ofDays(1), Duration.ofDays(7));
  private static final int WINDOWS_OF_LABELS = 3;
  private static final int MOST_COLUMNS_TO_SUM = 3;

  private final List<Signal> all = new ArrayList<>();
  private final List<Long> windows;

  private Candidates(long span) {
    windows =
        WINDOWS.stream().map(Duration::toMillis).filter(window -> 2 * window <= span).toList();
  }

  /**
   * Lists them by key, and then by column.
   *
   * @param span the milliseconds that the rows cover
   */
  public static List<Signal> of(
      TimeSpec timeline, List<String> columns, List<Signal.Target> targets, long span) {
    Candidates found = new Candidates(span);
    List<String> keys = timeline.keeping().keys();
    for (String key : keys) {
      found.addPace(key);
      columns.forEach(
          column -> found.addColumn(key, column, columns.size() <= MOST_COLUMNS_TO_SUM));
      // An entity's labels are features of its history already, but not as shares of a class.
      if (!key.equals(Keeping.ENTITY) || timeline.classes() != null) {
        found.addLabels(key, targets);
      }
      keys.stream()
          .filter(
              other ->
                  !other.equals(key)
                      && (!other.equals(Keeping.ENTITY) || timeline.entity() != null))
          .forEach(other -> found.addPartner(key, other, targets));
    }
    return found.all;
  }

  private void addPace(String key) {
    windows.forEach(window -> add(Measure.RECORDS, key, "", window));
    LongStream.of(1, 5, 20, 100).forEach(back -> add(Measure.SINCE, key, "", back));
    add(Measure.GAP_BEFORE, key, "", 0);
  }

  private void addColumn(String key, String column, boolean summed) {
    Stream.of(
            Measure.CHANGE,
            Measure.CHANGE_IN_DELAY,
            Measure.TREND,
            Measure.RATIO,
            Measure.DEVIATION)
        .forEach(measure -> add(measure, key, column, 0));
    for (long span : new long[] {4, 24}) {
      add(Measure.LEVEL, key, column, span);
      add(Measure.OFF_LEVEL, key, column, span);
    }
    WINDOWS_OF_SUMS.stream()
        .map(Duration::toMillis)
        .filter(window -> summed && windows.contains(window))
        .forEach(window -> add(Measure.SUM, key, column, window));
  }

  private void addLabels(String key, List<Signal.Target> targets) {
    add(Measure.LABELS, key, "", 0);
    for (Signal.Target target : targets) {
      LongStream.of(1, 4, 16, 256)
          .forEach(span -> all.add(new Signal(Measure.RATE, key, "", span, target)));
      windows.stream()
          .skip(Math.max(0, windows.size() - WINDOWS_OF_LABELS))
          .forEach(window -> all.add(new Signal(Measure.RECENT_RATE, key, "", window, target)));
      if (target.place() >= 0) {
        all.add(new Signal(Measure.SINCE_CLASS, key, "", 0, target));
      }
    }
  }

  private void addPartner(String key, String other, List<Signal.Target> targets) {
    add(Measure.MEETINGS, key, other, 0);
    add(Measure.SINCE_MEETING, key, other, 0);
    targets.forEach(target -> all.add(new Signal(Measure.PARTNER_RATE, key, other, 0, target)));
  }

  private void add(Measure measure, String key, String about, long span) {
    all.add(new Signal(measure, key, about, span, Signal.Target.NONE));
  }
}
