package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;

/**
 * The mean of a Gaussian process that learns how much each feature matters. It is the smooth
 * machine beside the trees. Smile's needs native OpenBLAS and has one scale for all features.
 */
public final class KernelRegression implements Learner {
  /** Tuning on a fold's held-out rows too lowers its error by about one part in this many. */
  private static final int ROWS_PER_PARAMETER = 50;

  /** A screen of many columns learns more from the labels than the scales of those it keeps. */
  private static final int ROWS_PER_COLUMN = 5;

  @Override
  public Machine fit(Dataset data, long seed) {
    return new GaussianProcess(data, 0, seed).whole();
  }

  @Override
  public CrossFit crossFit(Dataset data, long seed) {
    int parameters = KernelTuner.parameters(Math.min(data.width(), GaussianProcess.MAX_FEATURES));
    return data.groupCount()
            >= Math.max(ROWS_PER_PARAMETER * parameters, ROWS_PER_COLUMN * data.width())
        ? new GaussianProcess(data, data.folds().count(), seed)
        : CrossFit.apart(this, data, seed);
  }
}
