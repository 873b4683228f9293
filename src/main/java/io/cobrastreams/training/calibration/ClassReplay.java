package io.cobrastreams.training.calibration;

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
  private final Indicators indicators;
  private final long[] times;
  private final HistorySpec historySpec;
  private final ClassBlend overall;
  private final ClassCalibrator calibrator;

  /** Takes a matrix in the order of time, and its rows' times. */
  public ClassReplay(
      Matrix matrix,
      Indicators indicators,
      long[] times,
      HistorySpec historySpec,
      SearchSpace space) {
    this.matrix = matrix;
    this.indicators = indicators;
    this.times = times;
    this.historySpec = historySpec;
    overall = ClassBlend.fitInTime(matrix, indicators);
    Matrix window = windowAt(matrix.rows());
    calibrator =
        new ClassCalibrator(
            window,
            IntStream.range(0, window.rows()).toArray(),
            overall.toward(window, 1),
            space,
            SHRINKAGE * overall.runLength(matrix));
  }

  public ClassCalibrator calibrator() {
    return calibrator;
  }

  /** Returns the consensus that the model starts with. */
  public ClassConsensus newest() {
    return ClassConsensus.recent(windowAt(matrix.rows()), overall, calibrator.rule(), false);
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
              : ClassConsensus.recent(
                  windowAt(known),
                  ClassBlend.fitInTime(matrix.slice(0, known), indicators),
                  calibrator.rule(),
                  false);
      for (int row = from; row < Math.min(from + length, matrix.rows()); row++) {
        double[] outputs = matrix.row(row);
        forecasts[row] =
            consensus == null ? overall.of(outputs) : consensus.of(outputs).probabilities();
      }
    }
    return forecasts;
  }

  private Matrix windowAt(int known) {
    return matrix.slice(Math.max(0, known - historySpec.window()), known);
  }
}
