package io.cobrastreams.training;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.model.Ensemble;
import java.util.List;

/**
 * The machines for a cut's label, which for classes is one indicator.
 *
 * @param outputs each machine's for the rows of the matrix, which it had not seen
 * @param byFold those of the first folds; without cross-fitting, the panel itself
 */
record FittedEnsemble(Cut cut, Ensemble ensemble, double[][] outputs, List<Ensemble> byFold) {
  Matrix matrix() {
    return new Matrix(outputs, cut.retained().labels());
  }
}
