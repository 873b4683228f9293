package io.cobrastreams.history;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * What one look through a history shows, in memory that does not grow with it. A small history is
 * measured whole, and a large one on a fair sample of its labels.
 */
public final class HistorySurvey {
  private static final int MOST_MEASURED = 1 << 17;

  /** Means and a calibration of fewer entities would follow the quirks of each. */
  private static final int FEWEST_SAMPLED = 32;

  /** In a heap, an entity takes as much as this many of its labels. */
  private static final int LABELS_AN_ENTITY_WEIGHS = 8;

  private static final int DELAYS_TO_VALIDATE = 3;

  /** Bounds the heap that the means of a long history take. */
  private static final int MOST_STRETCHES = 100_000;

  private final TimeSpec timeline;
  private final long labelsWanted;

  private final List<Measured> measured = new ArrayList<>();
  private double shareMeasured = 1;
  private long[] times = {};

  private final NavigableMap<Double, Long> sampled = new TreeMap<>();
  private double shareSampled = 1;
  private long labelsSampled;

  private long labels;
  private long entities;
  private long first = Long.MAX_VALUE;
  private long last = Long.MIN_VALUE;

  private record Measured(double ticket, long time, long gap, double label) {}

  private HistorySurvey(TimeSpec timeline, long labelsWanted) {
    this.timeline = timeline;
    this.labelsWanted = labelsWanted;
  }

  /** Surveys a history in the heap, which must have labels. */
  public static HistorySurvey of(History history) {
    return of(history.timeline(), history.observations(), Long.MAX_VALUE);
  }

  /**
   * Surveys labels that come by entity and time.
   *
   * @param labelsWanted about how many labels the sampled entities are to have
   */
  public static HistorySurvey of(TimeSpec timeline, Iterable<Observation> all, long labelsWanted) {
    HistorySurvey survey = new HistorySurvey(timeline, labelsWanted);
    Observation before = null;
    long ofEntity = 0;
    for (Observation label : all) {
      if (before != null && !before.entity().equals(label.entity())) {
        survey.addEntity(before.entity(), ofEntity);
        before = null;
        ofEntity = 0;
      }
      survey.addLabel(label, before == null ? 0 : label.time() - before.time());
      before = label;
      ofEntity++;
    }
    if (before != null) {
      survey.addEntity(before.entity(), ofEntity);
    }
    survey.times = survey.measured.stream().mapToLong(Measured::time).sorted().toArray();
    return survey;
  }

  public Extent extent() {
    return new Extent(labels, entities, first, last);
  }

  public Seasonality seasonality() {
    return Seasonality.of(
        timeline,
        times,
        measured.stream().mapToLong(Measured::gap).filter(gap -> gap > 0).sorted().toArray(),
        measured.stream().mapToDouble(Measured::label).sorted().toArray(),
        sampled.size());
  }

  public EntitySample sample() {
    long finest = EntitySample.whole(timeline).grain();
    long span = newest() - times[times.length / 200];
    return new EntitySample(
        shareSampled,
        labelsSampled <= MOST_STRETCHES ? finest : finest * (1 + span / finest / MOST_STRETCHES));
  }

  /** Passes over a few labels far beyond the rest: a mistyped year would keep the matrix still. */
  public long newest() {
    long nearlyNewest = times[times.length - 1 - (times.length - 1) / 100];
    long bound = nearlyNewest + (nearlyNewest - times[0]);
    return last <= bound ? last : times[countUpTo(bound) - 1];
  }

  /**
   * Returns the time from which rows have a whole season behind them, as records to come will. It
   * is of the longest season that leaves most of the history, and several delays, after it.
   */
  public long warmFrom() {
    long start = times[times.length / 200];
    long span = newest() - start;
    return seasonality().seasons().stream()
        .mapToLong(season -> season.millis + timeline.delayMillis())
        .filter(
            warmUp ->
                span - warmUp >= Math.max(warmUp, DELAYS_TO_VALIDATE * timeline.delayMillis()))
        .map(warmUp -> start + warmUp)
        .max()
        .orElse(Long.MIN_VALUE);
  }

  /** Returns the usual milliseconds from one label of a sampled entity to the next of any. */
  public double pace() {
    int quarter = times.length / 4;
    long middleHalf = times[times.length - 1 - quarter] - times[quarter];
    double standsFor = (double) labelsSampled / times.length;
    return (double) Math.max(1, middleHalf) / (times.length - 2 * quarter) / standsFor;
  }

  /** Returns the share of the labels that have this time or an earlier one. */
  public double shareUpTo(long time) {
    return (double) countUpTo(time) / times.length;
  }

  private int countUpTo(long time) {
    int low = 0;
    for (int high = times.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (times[middle] <= time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private void addLabel(Observation label, long gap) {
    labels++;
    first = Math.min(first, label.time());
    last = Math.max(last, label.time());
    double ticket = label.ticket();
    if (ticket < shareMeasured) {
      measured.add(new Measured(ticket, label.time(), gap, label.label()));
      if (measured.size() > MOST_MEASURED) {
        shareMeasured /= 2;
        measured.removeIf(each -> each.ticket >= shareMeasured);
      }
    }
  }

  private long weightSampled() {
    return labelsSampled + LABELS_AN_ENTITY_WEIGHS * (long) sampled.size();
  }

  /** Keeps the entities with the lowest tickets, and no more of them than are needed. */
  private void addEntity(String entity, long count) {
    entities++;
    double ticket = EntitySample.ticket(entity);
    if (ticket >= shareSampled) {
      return;
    }
    sampled.merge(ticket, count, Long::sum);
    labelsSampled += count;
    while (labels > labelsWanted
        && sampled.size() > FEWEST_SAMPLED
        && weightSampled() - sampled.lastEntry().getValue() >= labelsWanted) {
      Map.Entry<Double, Long> highest = sampled.pollLastEntry();
      shareSampled = highest.getKey();
      labelsSampled -= highest.getValue();
    }
  }
}
