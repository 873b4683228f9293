package io.cobrastreams.training;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.activity.Candidates;
import io.cobrastreams.activity.Signal;
import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.NumberFeature;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.SeriesSource;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.training.rows.Draw;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.Sampling;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Chooses the features of activity by forward validation. A quick model gets all candidates, those
 * that it leans on stay, and they must then beat a quick model that has none.
 */
final class ActivityChoice {
  /** Among the ignored columns, turns activity off. */
  static final String IGNORED = "@activity";

  private static final int LEAST_ROWS = 400;
  private static final int MOST_ROWS = 24_000;
  private static final int MOST_CELLS = 3_000_000;
  private static final int MOST_SIGNALS = 32;
  private static final int MOST_CLASSES = 3;
  private static final int COPIES = 4;

  /** Activity makes scoring dearer, so it must take off this share of the loss. */
  private static final double LEAST_GAIN = 0.01;

  /** A few days of rows can prove nothing, but a gain of this size is worth its risk. */
  private static final double SURE_GAIN = 0.1;

  /** A signal must matter by this share of what the best one does. */
  private static final double LEAST_RISE = 0.01;

  private static final int PERIODS = 20;

  /** A candidate that varies more than this from period to period tells the date. */
  private static final double CLOCK = 0.5;

  /** With more records than this share unlabelled, labelled rows say too little of activity. */
  private static final double FEW_UNLABELLED = 0.05;

  /** The signals to add, and the places of the features of history to leave out. */
  private record Choice(List<Signal> signals, List<Integer> muted, double[] gaps) {
    static final Choice NONE = new Choice(List.of(), List.of(), new double[0]);

    /** Whatever reads the entity's records needs the gap too, to tell when some are missing. */
    static Choice of(List<Signal> helpful, List<Integer> muted, double[] gaps) {
      boolean needsGap =
          helpful.stream()
              .anyMatch(each -> each.key().equals(Keeping.ENTITY) && each.measure().readsRecords());
      return new Choice(
          Stream.concat(Stream.of(Activity.LAST_RECORD).filter(gap -> needsGap), helpful.stream())
              .distinct()
              .toList(),
          muted,
          gaps);
    }
  }

  private ActivityChoice() {}

  /** Returns a draw with the features that help, given its usable rows and their columns. */
  static Draw of(
      Draw draw, List<Row> rows, FeatureSchema columns, TrainingSettings settings, long heapBytes) {
    if (!draw.spec().timeline().keeping().activity()) {
      return draw;
    }
    Choice choice =
        rows.size() < LEAST_ROWS
                || settings.cutsRows()
                || !settings.learns()
                || settings.ignore.contains(IGNORED)
            ? Choice.NONE
            : choose(
                draw,
                rows,
                columns.withDerived(draw.spec().derivedNames().size()),
                settings,
                heapBytes);
    return draw.counting(
        choice.signals,
        choice.muted,
        choice.signals.isEmpty()
            ? Activity.Habits.UNKNOWN
            : Activity.Habits.of(
                areAllLabelled(draw),
                Arrays.stream(choice.gaps),
                draw.spec().timeline().delayMillis()));
  }

  private static Choice choose(
      Draw draw, List<Row> rows, FeatureSchema schema, TrainingSettings settings, long heapBytes) {
    HistorySpec spec = draw.spec();
    Label label = spec.timeline().reading();
    List<Signal.Target> targets = targets(rows, label);
    List<Signal> all =
        Candidates.of(
            spec.timeline(),
            numbers(rows, schema, spec.timeline()),
            targets,
            spec.newest() - spec.extent().first());
    long room =
        Math.min(MOST_CELLS, heapBytes / COPIES / Double.BYTES / 2)
            / (all.size() + schema.learnedWidth());
    // The first rows of a draw are a fair draw too.
    List<Example> sample =
        rows.stream()
            .limit(Math.max(LEAST_ROWS, Math.min(MOST_ROWS, room)))
            .flatMap(row -> draw.examples(row, label.of(row), schema))
            .sorted(
                Comparator.comparingLong(Example::time)
                    .thenComparingDouble(
                        row -> draw.labels().timeline().observe(row.source()).ticket()))
            .toList();
    List<EntityTime> places = sample.stream().map(Example::place).toList();
    Optional<ForwardFolds> folds = Draw.folds(spec, places);
    if (folds.isEmpty()) {
      return Choice.NONE;
    }
    double[][] table =
        new Activity(spec.features(), all, Activity.Habits.UNKNOWN).of(draw.labels(), places);
    int gap = all.indexOf(Activity.LAST_RECORD);
    double[] gaps = Arrays.stream(table).mapToDouble(line -> line[gap]).toArray();
    Map<Signal, double[]> offered = new LinkedHashMap<>();
    for (Signal signal : all) {
      int place = all.indexOf(signal);
      double[] column = Arrays.stream(table).mapToDouble(line -> line[place]).toArray();
      if (varies(column) && !isClock(column)) {
        offered.put(signal, column);
      }
    }
    if (offered.isEmpty()) {
      return Choice.NONE;
    }
    QuickTrial trial = QuickTrial.of(sample, folds.get(), schema, spec, targets, settings);
    // Machines of numbers start from the past labels, and so may one that the user has named.
    boolean needed =
        label.classes() == null
            || (settings.namesMachines()
                && settings.machines.stream().anyMatch(Learners::needsTime));
    List<Integer> clocks =
        needed ? List.of() : clocks(sample, spec.features(), schema.derivedOffset());
    if (!clocks.isEmpty()) {
      QuickTrial without =
          trial.without(clocks.stream().map(place -> schema.derivedOffset() + place).toList());
      List<double[]> columns = List.copyOf(offered.values());
      if (!LossRatio.of(without.losses(columns), trial.losses(columns)).isClearlyWorse()) {
        return Choice.of(helpful(offered, without), clocks, gaps);
      }
    }
    return Choice.of(helpful(offered, trial), List.of(), gaps);
  }

  /** Returns the places of the features of past labels that mostly tell the date. */
  private static List<Integer> clocks(List<Example> inTime, HistoryFeatures features, int offset) {
    return IntStream.concat(IntStream.of(features.levels()), IntStream.of(features.differences()))
        .filter(
            place ->
                isClock(
                    inTime.stream().mapToDouble(row -> row.features()[offset + place]).toArray()))
        .sorted()
        .boxed()
        .toList();
  }

  private static List<Signal> helpful(Map<Signal, double[]> offered, QuickTrial trial) {
    List<Signal> signals = List.copyOf(offered.keySet());
    double[] rises = trial.rises(List.copyOf(offered.values()));
    double least = Arrays.stream(rises).max().orElse(0) * LEAST_RISE;
    List<Signal> kept =
        IntStream.range(0, rises.length)
            .filter(place -> rises[place] > Math.max(0, least))
            .boxed()
            .sorted(Comparator.comparingDouble(place -> -rises[place]))
            .limit(MOST_SIGNALS)
            .sorted()
            .map(signals::get)
            .toList();
    if (kept.isEmpty()) {
      return kept;
    }
    LossRatio ratio =
        LossRatio.of(
            trial.losses(kept.stream().map(offered::get).toList()), trial.losses(List.of()));

    return ratio.ratio() < 1 - Math.max(LEAST_GAIN, Math.min(SURE_GAIN, 2 * ratio.standardError()))
        ? kept
        : List.of();
  }

  /** Returns the label as a number, the rarer of two classes, or the commonest of more. */
  private static List<Signal.Target> targets(List<Row> rows, Label label) {
    double[] labels = rows.stream().mapToDouble(label::of).sorted().toArray();
    Classes classes = label.classes();
    if (classes == null) {
      int wild = labels.length / 100;
      return List.of(
          new Signal.Target(
              -1, Arrays.stream(labels, wild, labels.length - wild).average().orElse(0)));
    }
    return IntStream.range(0, classes.size())
        .mapToObj(
            place ->
                new Signal.Target(
                    place,
                    (double) Arrays.stream(labels).filter(each -> each == place).count()
                        / labels.length))
        .sorted(Comparator.comparingDouble(target -> -target.overall()))
        .skip(1)
        .limit(MOST_CLASSES)
        .toList();
  }

  /** Returns the features that are numbers and are kept with a label. */
  private static List<String> numbers(List<Row> rows, FeatureSchema schema, TimeSpec timeline) {
    Set<String> kept =
        Sampling.evenly(rows, LEAST_ROWS).stream()
            .flatMap(row -> timeline.keptColumns(row).stream())
            .map(Names::key)
            .collect(Collectors.toSet());
    return schema.features().stream()
        .filter(
            feature ->
                feature instanceof NumberFeature && !schema.carried().contains(feature.name()))
        .map(Feature::name)
        .filter(name -> kept.contains(Names.key(name)))
        .sorted()
        .limit(RowNumbers.LIMIT)
        .toList();
  }

  /** Series of even steps differ only where they start, or have a gap. */
  private static boolean varies(double[] inTime) {
    double[] later = Arrays.copyOfRange(inTime, inTime.length / 2, inTime.length);
    Arrays.sort(later);
    int few = later.length / 1000;
    return later[few] < later[later.length - 1 - few];
  }

  /** Trees would memorize single days by a number such as a count that only grows. */
  private static boolean isClock(double[] inTime) {
    double whole = Moments.of(inTime).deviation();
    double[] means =
        IntStream.range(0, PERIODS)
            .mapToDouble(
                period ->
                    Moments.of(
                            Arrays.copyOfRange(
                                inTime,
                                period * inTime.length / PERIODS,
                                (period + 1) * inTime.length / PERIODS))
                        .mean())
            .toArray();
    double between = Moments.of(means).deviation();
    return between * between > CLOCK * whole * whole;
  }

  /** Counts the entities' rows whose delay is over and that never got a label. */
  private static boolean areAllLabelled(Draw draw) {
    long settled = draw.spec().newest() - draw.spec().timeline().delayMillis();
    SeriesSource labelled = draw.labels().cursor();
    long unlabelled =
        StreamSupport.stream(draw.labels().beside().spliterator(), false)
            .map(LabelledRow::observation)
            .filter(row -> !SeriesNames.isEcho(row.entity()) && row.time() <= settled)
            .filter(
                row -> {
                  Series own = labelled.upTo(SeriesNames.home(row.entity()), row.time());
                  return own.size() == 0 || own.time(own.size() - 1) < row.time();
                })
            .count();
    return unlabelled <= FEW_UNLABELLED * draw.spec().extent().labels();
  }
}
