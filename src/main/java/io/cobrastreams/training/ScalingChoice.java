package io.cobrastreams.training;

import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.linear.Ridge;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Scaling;
import io.cobrastreams.training.rows.Draw;
import io.cobrastreams.training.rows.Example;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the units of the machines. An entity's own suit entities of any size, and levels that
 * wander. Shared ones keep what an absolute level says, and what a column adds in the label's
 * units, so they stay where entities are alike and a quick model does nearly as well with them.
 */
final class ScalingChoice {
  private static final double LEAST_REACH = 20;
  private static final int ROWS_FOR_ONE_BEYOND = 500;
  private static final int FREAKS = 10;
  private static final int MOST_ROWS = 6000;
  private static final Boosting.Shape QUICK = new Boosting.Shape(12, 5, 5, 4, 0.12, 60, 0.3);

  /** The quick model has no other entities' labels to gain from, so own units must gain clearly. */
  private static final double CLEAR_GAIN = 1.25;

  /** A line is fickle in time, but only a shift of the level throws it this far off. */
  private static final double CLEAR_GAIN_FOR_A_LINE = 3;

  /** Entities are alike if the spreads of all but the outer tenths lie within this factor. */
  private static final double ALIKE_SPREADS = 6;

  /** Levels that lie further apart than this many spreads say nothing of each other. */
  private static final double ALIKE_LEVELS = 25;

  private ScalingChoice() {}

  static Scaling of(
      List<Example> examples,
      FeatureSchema schema,
      @Nullable HistorySpec spec,
      TrainingSettings settings) {
    // A plug-in is promised the user's units, and a given epsilon is in them.
    if (spec == null
        || spec.features().outlook() == null
        || settings.preset == TrainingSettings.Preset.PAPER
        || settings.epsilon.isPresent()
        || Learners.hasPlugIn(settings.machines)) {
      return Scaling.NONE;
    }
    Scaling unlimited = new Scaling(Scaling.Kind.OWN, Double.POSITIVE_INFINITY, spec, schema);
    double[] sizes =
        examples.stream()
            .mapToDouble(row -> Math.abs(unlimited.target(row.features(), row.label())))
            .sorted()
            .toArray();
    double reach =
        Math.max(
            LEAST_REACH,
            sizes[
                Math.max(
                    0, sizes.length - 1 - Math.max(FREAKS, sizes.length / ROWS_FOR_ONE_BEYOND))]);
    Scaling own = new Scaling(Scaling.Kind.OWN, reach, spec, schema);
    Scaling shared = new Scaling(Scaling.Kind.SHARED, reach, spec, schema);
    List<Example> rows = new ArrayList<>(examples);
    Collections.shuffle(rows, new Random(settings.seed));
    List<Example> sample = rows.subList(0, Math.min(MOST_ROWS, rows.size()));
    Optional<ForwardFolds> folds = Draw.folds(spec, sample.stream().map(Example::place).toList());
    if (spec.horizon() != null || folds.isEmpty() || !areAlike(sample, shared)) {
      return own;
    }
    HistoryLearners history = new HistoryLearners(spec.features(), schema);
    Learner quick = (data, seed) -> Boosting.fit(data, QUICK, seed);
    List<Learner> learners =
        List.of(
            history.of("boosting-change", () -> quick),
            history.of("boosting-level", () -> quick),
            new Ridge(true));
    List<double[]> losses =
        Stream.of(own, shared)
            .parallel()
            .map(
                scaling ->
                    learners.stream()
                        .mapToDouble(learner -> loss(scaling, learner, sample, folds.get(), schema))
                        .toArray())
            .toList();
    double[] inOwn = losses.get(0);
    double[] inShared = losses.get(1);
    boolean serve =
        Math.min(inShared[0], inShared[1]) < CLEAR_GAIN * Math.min(inOwn[0], inOwn[1])
            && inShared[2] < CLEAR_GAIN_FOR_A_LINE * inOwn[2];
    return serve ? shared : own;
  }

  /**
   * Leaves aside the entities that shared units shrink, unless they have most of the rows, or
   * nearly.
   */
  private static boolean areAlike(List<Example> rows, Scaling shared) {
    List<Example> plain =
        rows.stream().filter(row -> shared.ofMachines(row.features()).unit() == 1).toList();
    if (5 * plain.size() < 3 * rows.size()) {
      return false;
    }
    double[] levels =
        plain.stream()
            .mapToDouble(row -> shared.ofEntity(row.features()).center())
            .sorted()
            .toArray();
    double[] spreads =
        plain.stream().collect(Collectors.groupingBy(row -> row.place().entity())).values().stream()
            .flatMapToDouble(
                ofEntity -> {
                  double[] own =
                      ofEntity.stream()
                          .mapToDouble(row -> shared.spreadOf(row.features()))
                          .sorted()
                          .toArray();
                  return DoubleStream.generate(() -> own[own.length / 2]).limit(own.length);
                })
            .sorted()
            .toArray();
    int tenth = plain.size() / 10;
    int last = plain.size() - 1 - tenth;

    return spreads[last] <= ALIKE_SPREADS * spreads[tenth]
        && levels[last] - levels[tenth] <= ALIKE_LEVELS * spreads[plain.size() / 2];
  }

  /**
   * Returns the squared error in the entities' own units, in which no entity outweighs the rest.
   */
  private static double loss(
      Scaling scaling,
      Learner learner,
      List<Example> rows,
      ForwardFolds folds,
      FeatureSchema schema) {
    Dataset all =
        Dataset.ofRows(
                rows.stream()
                    .map(row -> Arrays.copyOf(scaling.apply(row.features()), schema.learnedWidth()))
                    .toArray(double[][]::new),
                rows.stream()
                    .mapToDouble(row -> scaling.target(row.features(), row.label()))
                    .toArray())
            .foldedBy(folds);
    double sum = 0;
    for (int fold = 0; fold < folds.count(); fold++) {
      Machine machine = learner.fit(all.split(fold).train(), 1);
      for (int place = 0; place < rows.size(); place++) {
        if (folds.tests(fold, place)) {
          Example row = rows.get(place);
          double miss =
              scaling.ofMachines(row.features()).back(machine.predict(all.row(place)))
                  - row.label();
          double size =
              Math.min(scaling.reach(), Math.abs(miss) / scaling.ofEntity(row.features()).unit());
          sum += size * size;
        }
      }
    }
    return sum;
  }
}
