package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Cholesky;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.machine.Projection;
import io.cobrastreams.machine.Relevance;
import java.util.Arrays;

/**
 * The mean of a Gaussian process that learns how much each feature matters. It is the smooth
 * machine beside the trees. Smile's needs native OpenBLAS and has one scale for all features.
 */
public final class KernelRegression implements Learner {
  // A record costs features times centers to score, and a fit rows times centers squared.
  private static final int MAX_FEATURES = 24;
  private static final int MAX_CENTERS = 1024;
  private static final int MAX_ROWS = 10_000;
  private static final int BLOCK_ROWS = 512;

  /** Centers that nearly coincide make their matrix singular but for this share of its diagonal. */
  private static final double JITTER = 1e-12;

  @Override
  public Machine fit(Dataset all, long seed) {
    // Copies of a row would pass for proof that labels have no noise.
    Dataset data = all.distinct().sample(MAX_ROWS);
    Moments label = Moments.of(data.labels());
    double[] labels = label.standardize(data.labels());
    Projection plain = Unskewing.of(data, Relevance.topColumns(data, MAX_FEATURES));
    KernelTuner tuner = new KernelTuner(plain.apply(data), labels);
    double[] scales = new double[plain.size()];
    Arrays.setAll(scales, axis -> plain.scales()[axis] * tuner.scale(axis));
    Projection tuned = new Projection(plain.columns(), plain.centers(), plain.bends(), scales);

    Dataset centerRows = data.sample(MAX_CENTERS);
    Points centers = Points.of(centerRows, tuned);
    double[][] amongCenters = likeness(centerRows, 0, centers.count(), centers, tuner.kernel());
    double[] weights =
        data.rows() <= MAX_CENTERS
            ? new Cholesky(amongCenters, tuner.noise()).solve(labels)
            : throughCenters(data, labels, centers, amongCenters, tuner);
    Arrays.setAll(weights, center -> weights[center] * label.deviation());
    return new KernelMachine(label.mean(), centers, tuner.kernel(), weights);
  }

  /**
   * Fits all rows with some as centers: the subset of regressors. It is ridge regression on each
   * row's likeness to the centers, whitened first, as the plain equations lose half of the digits.
   */
  private static double[] throughCenters(
      Dataset data, double[] labels, Points centers, double[][] amongCenters, KernelTuner tuner) {
    int size = centers.count();
    Cholesky whitening = new Cholesky(amongCenters, JITTER * size * amongCenters[0][0]);
    double[][] gram = new double[size][size];
    double[] products = new double[size];
    for (int from = 0; from < data.rows(); from += BLOCK_ROWS) {
      Learner.stopIfCancelled();
      int to = Math.min(from + BLOCK_ROWS, data.rows());
      double[][] byCenter =
          Algebra.transpose(likeness(data, from, to, centers, tuner.kernel()), size);
      whitening.solveLower(byCenter);
      double[][] block = Algebra.transpose(byCenter, to - from);
      Algebra.addGram(gram, block);
      Algebra.addRows(products, 0, size, Arrays.copyOfRange(labels, from, to), block, 0, to - from);
    }
    return whitening.solveUpper(new Cholesky(gram, tuner.noise()).solve(products));
  }

  private static double[][] likeness(
      Dataset data, int from, int to, Points centers, Kernel kernel) {
    double[][] rows = new double[to - from][];
    for (int row = from; row < to; row++) {
      rows[row - from] = Arrays.copyOf(centers.squaredDistances(data.row(row)), centers.count());
      kernel.apply(rows[row - from], centers.count());
    }
    return rows;
  }
}
