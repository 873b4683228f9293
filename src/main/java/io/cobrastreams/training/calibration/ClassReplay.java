package io.cobrastreams.training.calibration;

import java.util.Arrays;
import java.util.function.IntPredicate;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.classes.ClassBlend;
import io.cobrastreams.consensus.classes.ClassConsensus;
import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.HistorySpec;
import java.util.stream.IntStream;

/** Does for classes what {@link ForwardCalibration} does for numbers. */
public final class ClassReplay {
  private static final int STRETCHES = 12;
  private static final int LEAST_KNOWN = 20;

  /** Misses come in runs, so leaving one row out would trust neighbors too much to choose λ. */
  private static final double SHRINKAGE = 100;

  private final Matrix matrix;
  private final double[] weights;
  private final int[] fair;
  private final long[] times;
  private final HistorySpec historySpec;
  private final ClassBlend overall;
  private final ClassCalibrator calibrator;

  /**
   * Takes a matrix in the order of time, and its rows' times.
   *
   * @param weights for each class, how many rows of the stream one of its rows stands for
   * @param isFair tells the rows that have the real rates, as those of a live matrix will
   */
  public ClassReplay(
      Matrix matrix,
      double[] weights,
      IntPredicate isFair,
      long[] times,
      HistorySpec historySpec,
      SearchSpace space) {
    this.matrix = matrix;
    this.weights = weights;
    fair = IntStream.range(0, matrix.rows()).filter(isFair).toArray();
    this.times = times;
    this.historySpec = historySpec;
    overall = ClassBlend.fitInTime(matrix, weights);
    Matrix window = windowAt(matrix.rows());
    calibrator =
        new ClassCalibrator(
            window,
            IntStream.range(0, window.rows()).toArray(),
            overall.toward(window, 1),
            space,
            SHRINKAGE * overall.runLength(matrix.pick(fair)));
  }

  public ClassCalibrator calibrator() {
    return calibrator;
  }

  /** Returns the consensus that the model starts with. */
  public ClassConsensus newest() {
    return consensusAt(matrix.rows(), overall);
  }

  /** A fair window has few rows of a rare class, and would only blur a pool that saw them all. */
  private ClassConsensus consensusAt(int known, ClassBlend pool) {
    double[] alike = new double[weights.length];
    Arrays.fill(alike, 1);
    return fair.length == matrix.rows()
        ? ClassConsensus.recent(windowAt(known), pool, calibrator.rule(), false)
        : new ClassConsensus(windowAt(known), pool, calibrator.rule(), alike);
  }

  /** Returns each row's probabilities, from the rows whose labels were known before its stretch. */
  public double[][] forecasts() {
    double[][] forecasts = new double[matrix.rows()][];
    int length = (matrix.rows() + STRETCHES - 1) / STRETCHES;
    for (int from = 0, known = 0; from < matrix.rows(); from += length) {
      Learner.stopIfCancelled();
      while (times[known] <= times[from] - historySpec.features().timeline().delayMillis()) {
        known++;
      }
      ClassConsensus consensus =
          known < LEAST_KNOWN
              ? null
              : consensusAt(known, ClassBlend.fitInTime(matrix.slice(0, known), weights));
      for (int row = from; row < Math.min(from + length, matrix.rows()); row++) {
        double[] outputs = matrix.row(row);
        forecasts[row] =
            consensus == null ? overall.of(outputs) : consensus.of(outputs).probabilities();
      }
    }
    return forecasts;
  }

  private Matrix windowAt(int known) {
    int end = (int) Arrays.stream(fair).filter(row -> row < known).count();
    return matrix.pick(Arrays.copyOfRange(fair, Math.max(0, end - historySpec.window()), end));
  }
}
