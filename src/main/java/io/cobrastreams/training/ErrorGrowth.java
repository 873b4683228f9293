package io.cobrastreams.training;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Interval;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.Window;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.model.ErrorScale;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Scaling;
import io.cobrastreams.training.rows.Example;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Learns from held-out forecasts how large each one's error will be, and how errors go together.
 */
final class ErrorGrowth {
  /** A walk's errors grow as the root of the time, and a wrong trend's as the time itself. */
  private static final double LARGEST_POWER = 1;

  private static final int AGE_GROUPS = 8;
  private static final double[] SPREAD_POWERS = {0.25, 0.5, 1};
  private static final int ROWS_FOR_THE_POWER = 3000;
  private static final double LARGEST_ERROR = 6;

  // With few pairs of steps to go by, the correlation stays near one that is common.
  private static final double USUAL_CORRELATION = 0.3;
  private static final double PAIRS_IN_THE_PRIOR = 30;

  private ErrorGrowth() {}

  static ErrorScale of(FittedEnsemble fitted, TrainingSet sample) {
    ErrorScale own = ErrorScale.of(sample.scaling());
    if (sample.scaling().kind() == Scaling.Kind.SHARED) {
      return Arrays.stream(SPREAD_POWERS)
          .mapToObj(power -> new ErrorScale(sample.scaling(), null, power))
          .map(scale -> Map.entry(scale, intervalLoss(fitted, scale)))
          .min(Map.Entry.comparingByValue())
          .orElseThrow()
          .getKey();
    }
    HistorySpec spec = sample.historySpec();
    if (spec == null || spec.horizon() == null) {
      return own;
    }
    Matrix matrix = fitted.matrix(own);
    double[] sizes = Blend.fit(matrix).ofRows(matrix);
    Arrays.setAll(sizes, row -> Math.abs(matrix.labels()[row] - sizes[row]));
    Cut cut = fitted.cut();
    int age =
        sample.schema().derivedOffset() + spec.features().names().indexOf(HistoryFeatures.AGE);
    ErrorScale.Growth byAge = byAge(age, cut, sizes);
    Arrays.setAll(
        sizes,
        row -> Math.min(LARGEST_ERROR, sizes[row] / byAge.byAge(cut.example(row).features())));
    // The matrix keeps the newest rows, whose errors would look too even if this had seen them.
    int[] order = cut.inOrderOfTime();
    long middle = cut.example(order[order.length / 2]).time();
    Dataset rows = cut.retained().narrowed(sample.schema().learnedWidth()).labelled(sizes);
    Machine rest =
        new Boosting().fit(rows.where(row -> cut.example(row).time() <= middle), cut.seed());
    return new ErrorScale(
        sample.scaling(), new ErrorScale.Growth(age, byAge.power(), byAge.intercept(), rest), 0);
  }

  /** Returns the Laplace log loss of the newest errors, each at the width of its interval. */
  private static double intervalLoss(FittedEnsemble fitted, ErrorScale scale) {
    int[] order = fitted.cut().inOrderOfTime();
    Matrix matrix =
        fitted
            .matrix(scale)
            .pick(
                Arrays.copyOfRange(
                    order, Math.max(0, order.length - ROWS_FOR_THE_POWER), order.length));
    Window window = Window.of(matrix, Blend.fit(matrix), false);
    Rule rule =
        new Rule(
            1.5 * window.blend().reach(),
            matrix.machines() / 2 + 1,
            Rule.Target.RECENT_RESIDUALS,
            1);
    NeighborIndex index = window.index();
    Interval interval = window.interval(index, rule, 0.9, false);
    double[] logs = new double[matrix.rows()];
    double[] shares = new double[matrix.rows()];
    for (int row = 0; row < logs.length; row++) {
      Neighborhood others =
          index
              .neighbors(matrix.row(row), rule.epsilon(), rule.quorum())
              .without(1, window.values()[row], window.errors()[row]);
      double width =
          Double.MIN_NORMAL
              + interval.below(window.blends()[row], others)
              + interval.above(window.blends()[row], others);
      logs[row] = StrictMath.log(width * matrix.spread(row));
      shares[row] = window.errors()[row] / width;
    }
    return mean(logs) + StrictMath.log(mean(shares));
  }

  /**
   * Fits a line to the logarithms of the mean error and the time ahead, in groups of like times.
   */
  private static ErrorScale.Growth byAge(int age, Cut cut, double[] sizes) {
    List<Integer> rows =
        IntStream.range(0, sizes.length)
            .boxed()
            .filter(row -> HistoryFeatures.hasAge(cut.example(row).features()[age]))
            .sorted(Comparator.comparingDouble(row -> cut.example(row).features()[age]))
            .toList();
    int groups = Math.min(AGE_GROUPS, rows.size());
    double[] ages = new double[groups];
    double[] logs = new double[groups];
    for (int group = 0; group < groups; group++) {
      List<Integer> part =
          rows.subList(group * rows.size() / groups, (group + 1) * rows.size() / groups);
      ages[group] =
          mean(part.stream().mapToDouble(row -> cut.example(row).features()[age]).toArray());
      logs[group] =
          StrictMath.log(1e-9 + mean(part.stream().mapToDouble(row -> sizes[row]).toArray()));
    }
    double middle = mean(ages);
    double squares =
        mean(Arrays.stream(ages).map(each -> (each - middle) * (each - middle)).toArray());
    double products =
        mean(
            IntStream.range(0, groups)
                .mapToDouble(group -> (ages[group] - middle) * logs[group])
                .toArray());
    double power = squares > 1e-3 ? Math.max(0, Math.min(LARGEST_POWER, products / squares)) : 0;
    return new ErrorScale.Growth(age, power, mean(logs) - power * middle, features -> 1);
  }

  /**
   * Returns the one correlation that gives a sum over the steps its variance, from the pairs of
   * held-out rows that share an entity and an origin. Steps count by the size of their errors.
   */
  static double stepCorrelation(
      CalibratedCut calibrated, Cut cut, ErrorScale scale, HistorySpec spec) {
    record Origin(String entity, long step) {}
    record Miss(double size, double weight) {}
    Map<Origin, List<Miss>> paths = new HashMap<>();
    long cadence = spec.features().seasonality().cadence();
    double products = 0;
    double squares = 0;
    long pairs = 0;
    for (int place = 0; place < cut.judged().length; place++) {
      Example row = cut.example(place);
      double size =
          (row.label() - calibrated.predictions()[place]) / scale.of(row.features()).unit();
      Miss error =
          new Miss(
              Math.max(-LARGEST_ERROR, Math.min(LARGEST_ERROR, size)),
              Objects.requireNonNull(scale.growth()).byAge(row.features()));
      List<Miss> path =
          paths.computeIfAbsent(
              new Origin(row.place().entity(), Math.floorDiv(row.place().upTo(), cadence)),
              unused -> new ArrayList<>());
      for (Miss other : path) {
        products += error.weight * other.weight * error.size * other.size;
        squares +=
            error.weight * other.weight * (error.size * error.size + other.size * other.size) / 2;
      }
      pairs += path.size();
      path.add(error);
    }
    double measured = squares > 0 ? Math.max(0, Math.min(1, products / squares)) : 0;
    return (pairs * measured + PAIRS_IN_THE_PRIOR * USUAL_CORRELATION)
        / (pairs + PAIRS_IN_THE_PRIOR);
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).reduce(0, Double::sum) / Math.max(1, values.length);
  }
}
