package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Cholesky;
import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.machine.Projection;
import io.cobrastreams.machine.Relevance;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A process that is tuned once, and then solved for all rows or for those of a fold. */
final class GaussianProcess implements CrossFit {
  // A record costs features times centers to score, and a fit rows times centers squared.
  static final int MAX_FEATURES = 24;
  private static final int MAX_ROWS = 10_000;
  private static final int USUAL_CENTERS = 384;
  private static final int MOST_CENTERS = 1024;

  /**
   * If the second half of the usual centers saves this share of the error, more are worth their
   * cost.
   */
  private static final double CLEAR_GAIN = 0.08;

  /** Up to this many rows are all centers, and twice as many if they have next to no noise. */
  private static final int MAX_EXACT_ROWS = 512;

  /** Labels with less of their variance in noise show every fault of an approximation. */
  private static final double NEXT_TO_NO_NOISE = 0.002;

  /** The share of the noise that single precision may add to an output. */
  private static final double ROUNDING = 0.002;

  /** A fold is over before the vector loop is compiled, and until then that is far slower. */
  private static final KernelSum FOR_FOLDS = new ScalarKernelSum();

  private final Moments label;
  private final double[] labels;
  private final Points points;
  private final Kernel kernel;
  private final double noise;
  private final int mostCenters;

  /** For each row, one bit for each fold that trains on it. */
  private final int[] memberships;

  private final @Nullable SubsetOfRegressors subset;

  /**
   * What tuning settles.
   *
   * @param centers how many to choose at most; 0 leaves that to validation
   */
  private record Prior(Projection projection, Kernel kernel, double noise, int centers) {
    static Prior tuned(Dataset data, double[] labels) {
      Projection plain = Unskewing.of(data, Relevance.topColumns(data, MAX_FEATURES));
      KernelTuner tuner = new KernelTuner(plain.apply(data), labels);
      double[] scales = new double[plain.size()];
      Arrays.setAll(scales, axis -> plain.scales()[axis] * tuner.scale(axis));
      return new Prior(
          new Projection(plain.columns(), plain.centers(), plain.bends(), scales),
          tuner.kernel(),
          tuner.noise(),
          0);
    }
  }

  /** Tunes, and prepares for the first {@code folds} folds of the data. */
  GaussianProcess(Dataset all, int folds, long seed) {
    this(all, folds, seed, Prior::tuned);
  }

  private GaussianProcess(
      Dataset all, int folds, long seed, BiFunction<Dataset, double[], Prior> tuning) {
    // Duplicates of a row would pass for proof that labels have no noise.
    int[] groups = all.groups();
    IntPredicate used =
        row -> groups[row] < MAX_ROWS && (row == 0 || groups[row] != groups[row - 1]);
    Dataset data = all.where(used);
    memberships =
        IntStream.range(0, all.rows())
            .filter(used)
            .map(
                row ->
                    IntStream.range(0, Math.max(1, folds))
                        .map(f -> all.folds().trains(f, row) ? 1 << f : 0)
                        .sum())
            .toArray();
    label = Moments.of(data.labels());
    labels = label.standardize(data.labels());

    Prior prior = tuning.apply(data, labels);
    points = Points.of(data, prior.projection);
    kernel = prior.kernel;
    noise = prior.noise;
    boolean exact = points.count() <= MAX_EXACT_ROWS * (noise < NEXT_TO_NO_NOISE ? 2 : 1);
    SubsetOfRegressors first =
        exact ? null : subset(prior.centers > 0 ? prior.centers : USUAL_CENTERS, seed);
    boolean more = prior.centers == 0 && first != null && gainsFromCenters(first, data);
    mostCenters = more ? MOST_CENTERS : Math.max(prior.centers, USUAL_CENTERS);
    subset = more ? subset(MOST_CENTERS, seed) : first;
  }

  private SubsetOfRegressors subset(int most, long seed) {
    return new SubsetOfRegressors(
        points,
        labels,
        memberships,
        new Pivots(points, kernel, noise, most, new SplittableRandom(seed)),
        kernel);
  }

  /** Tells whether the first fold's error was still falling when the centers ran out. */
  private boolean gainsFromCenters(SubsetOfRegressors usual, Dataset data) {
    if (usual.centers.count() < USUAL_CENTERS
        || Arrays.stream(memberships).allMatch(folds -> (folds & 1) == 1)) {
      return false;
    }
    Dataset test = data.where(row -> (memberships[row] & 1) == 0);
    IntToDoubleFunction error =
        count ->
            test.squaredError(
                machine(usual.centers, usual.weights(folds -> (folds & 1) == 1, noise, count)));
    return error.applyAsDouble(USUAL_CENTERS)
        < (1 - CLEAR_GAIN) * error.applyAsDouble(USUAL_CENTERS / 2);
  }

  @Override
  public Machine whole() {
    return solve(0).quickenedWithin(ROUNDING * Math.sqrt(noise) * label.deviation());
  }

  @Override
  public Machine forFold(int fold) {
    return solve(1 << fold);
  }

  @Override
  public Machine like(Dataset rows, long seed) {
    Prior prior = new Prior(points.projection(), kernel, noise, mostCenters);
    return new GaussianProcess(rows, 0, seed, (data, targets) -> prior).solve(0);
  }

  /** Fits the rows whose membership has all of some bits. */
  private KernelMachine solve(int bits) {
    IntPredicate trains = membership -> (membership & bits) == bits;
    if (subset != null) {
      return machine(subset.centers, subset.weights(trains, noise));
    }
    int[] rows =
        IntStream.range(0, labels.length).filter(row -> trains.test(memberships[row])).toArray();
    Points all = points.pick(rows);
    double[][] among = new double[rows.length][];
    Arrays.setAll(among, center -> all.likeness(all.point(center), kernel));
    double[] targets = Arrays.stream(rows).mapToDouble(row -> labels[row]).toArray();
    return machine(all, new Cholesky(among, noise).solve(targets));
  }

  private KernelMachine machine(Points centers, double[] weights) {
    Arrays.setAll(weights, center -> weights[center] * label.deviation());
    return new KernelMachine(label.mean(), centers, kernel, weights, false, FOR_FOLDS);
  }
}
