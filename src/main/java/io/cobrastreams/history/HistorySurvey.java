package io.cobrastreams.history;

import io.cobrastreams.feature.time.Spans;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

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

  /** An entity whose labels are this many times those of the median one is unlike the rest. */
  private static final int UNLIKE = 16;

  private static final int PAUSES_TO_STRAY = 3;

  /** Bounds the heap that the means of a long history take. */
  private static final int MOST_STRETCHES = 100_000;

  private final TimeSpec timeline;
  private final long labelsWanted;

  private final List<Measured> measured = new ArrayList<>();
  private double shareMeasured = 1;
  private long[] times = {};

  private final NavigableMap<Double, Tally> sampled = new TreeMap<>();
  private double shareSampled = 1;
  private long labelsSampled;

  private long labels;
  private long entities;
  private long first = Long.MAX_VALUE;
  private long last = Long.MIN_VALUE;

  private @Nullable Observation latest;

  /** A label, with the time and the label before it. The first of an entity has its own. */
  private record Measured(
      double ticket, long time, int offset, long gap, double label, double before) {}

  /** One entity's labels: how many, and the sum and the greatest of their sizes. */
  private record Tally(long count, double sum, double largest) {
    static final Tally NONE = new Tally(0, 0, 0);

    Tally plus(Tally other) {
      return new Tally(count + other.count, sum + other.sum, Math.max(largest, other.largest));
    }

    double mean() {
      return sum / (double) count;
    }
  }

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
    Tally ofEntity = Tally.NONE;
    for (Observation label : all) {
      if (before != null && !before.entity().equals(label.entity())) {
        survey.addEntity(before.entity(), ofEntity);
        before = null;
        ofEntity = Tally.NONE;
      }
      survey.addLabel(label, before == null ? label : before);
      before = label;
      ofEntity = ofEntity.plus(new Tally(1, Math.abs(label.label()), Math.abs(label.label())));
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
    long[] gaps = gaps();
    return seasonality(
        gaps.length == 0 ? Math.max(1, last - first) : Seasonality.usual(gaps, gaps.length / 2));
  }

  /** Returns the seasonality of labels that come at a given step. */
  public Seasonality seasonality(long cadence) {
    return Seasonality.of(
        timeline,
        times,
        cadence,
        measured.stream().mapToDouble(Measured::label).sorted().toArray(),
        sampled.size());
  }

  /** Returns the step on which the labels lie, where many steps have none. */
  public long finestStep() {
    long[] gaps = gaps();
    return gaps.length == 0 ? seasonality().cadence() : Seasonality.usual(gaps, gaps.length / 50);
  }

  /** Tells whether labels lie on steps, of which most have none, and no label is 0. */
  public boolean suggestsAbsentZeros() {
    long step = finestStep();
    long[] gaps = gaps();
    long onSteps =
        Arrays.stream(gaps).filter(gap -> gap % step == 0 || Spans.isInMonths(step)).count();
    return step >= Duration.ofHours(1).toMillis()
        && 10 * gaps.length > 9 * (measured.size() - entities * shareMeasured)
        && 10 * onSteps > 9L * gaps.length
        && Arrays.stream(gaps).average().orElse(0) > 2 * step
        && measured.stream().allMatch(each -> each.label > 0);
  }

  /** Returns the latest label, if it lies beyond the {@link #newest} that is believed. */
  public Optional<Observation> stray() {
    return Optional.ofNullable(latest).filter(label -> label.time() > newest());
  }

  /** Tells whether labels follow the day of the month. */
  public boolean showsDaysOfTheMonth() {
    NavigableMap<Long, DoubleSummaryStatistics> byDay = new TreeMap<>();
    for (Measured each : measured) {
      long day = Math.floorDiv(each.time + timeline.offsetAt(each.time, each.offset), Spans.DAY);
      // Logarithms keep a large entity from speaking for all.
      byDay
          .computeIfAbsent(day, unused -> new DoubleSummaryStatistics())
          .accept(Math.copySign(StrictMath.log1p(Math.abs(each.label)), each.label));
    }
    return MonthlyPattern.isIn(byDay);
  }

  /** Returns what smoothing needs to know, for records that lie so many steps ahead. */
  public Outlook outlook(
      int lead, boolean severalSteps, @Nullable Double defaultLabel, List<String> columns) {
    List<Measured> moves = measured.stream().filter(each -> each.label != each.before).toList();
    return new Outlook(
        lead,
        severalSteps,
        median(moves.stream().mapToDouble(each -> Math.abs(each.label - each.before)), 1),
        median(
            moves.stream()
                .mapToDouble(
                    each ->
                        Math.abs(each.label - each.before)
                            / Math.max(Math.abs(each.label), Math.abs(each.before))),
            1),
        defaultLabel,
        columns);
  }

  private static double median(DoubleStream values, double ofNone) {
    double[] sorted = values.sorted().toArray();
    return sorted.length == 0 ? ofNone : sorted[(sorted.length - 1) / 2];
  }

  private long[] gaps() {
    return measured.stream().mapToLong(Measured::gap).filter(gap -> gap > 0).sorted().toArray();
  }

  /** Returns a size that no label of an entity like most others comes near. */
  private double beyondTheAlike() {
    double usual =
        median(sampled.values().stream().mapToDouble(Tally::mean).filter(mean -> mean > 0), 0);
    return timeline.entity() == null || timeline.classes() != null || usual == 0
        ? Double.POSITIVE_INFINITY
        : 2
            * sampled.values().stream()
                .filter(each -> each.mean() <= UNLIKE * usual)
                .mapToDouble(Tally::largest)
                .max()
                .orElseThrow();
  }

  public EntitySample sample() {
    long finest = EntitySample.whole(timeline).grain();
    long span = newest() - times[times.length / 200];
    return new EntitySample(
        shareSampled,
        labelsSampled <= MOST_STRETCHES ? finest : finest * (1 + span / finest / MOST_STRETCHES),
        beyondTheAlike());
  }

  /**
   * Passes over a few labels that follow a pause far longer than any before it. A mistyped date
   * would keep the matrix still until that date.
   */
  public long newest() {
    int place = times.length - 1 - (times.length - 1) / 100;
    long longest = 0;
    for (int i = Math.max(1, times.length / 100); i <= place; i++) {
      longest = Math.max(longest, times[i] - times[i - 1]);
    }
    long pause = PAUSES_TO_STRAY * Math.max(longest, Spans.DAY);
    while (place + 1 < times.length && times[place + 1] - times[place] <= pause) {
      place++;
    }
    return last - times[place] <= pause ? last : times[place];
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

  private void addLabel(Observation label, Observation before) {
    labels++;
    latest = label.time() > last ? label : latest;
    first = Math.min(first, label.time());
    last = Math.max(last, label.time());
    double ticket = label.ticket();
    if (ticket < shareMeasured) {
      measured.add(
          new Measured(
              ticket,
              label.time(),
              label.spelling().offset(),
              label.time() - before.time(),
              label.label(),
              before.label()));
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
  private void addEntity(String entity, Tally tally) {
    entities++;
    double ticket = EntitySample.ticket(entity);
    if (ticket >= shareSampled) {
      return;
    }
    sampled.merge(ticket, tally, Tally::plus);
    labelsSampled += tally.count;
    while (labels > labelsWanted
        && sampled.size() > FEWEST_SAMPLED
        && weightSampled() - sampled.lastEntry().getValue().count >= labelsWanted) {
      Map.Entry<Double, Tally> highest = sampled.pollLastEntry();
      shareSampled = highest.getKey();
      labelsSampled -= highest.getValue().count;
    }
  }
}
