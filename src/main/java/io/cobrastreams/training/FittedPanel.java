package io.cobrastreams.training;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.model.Panel;

/**
 * The machines for a cut's label, which for classes is one indicator.
 *
 * @param outputs each machine's for the rows of the matrix, which it had not seen
 */
record FittedPanel(Cut cut, Panel panel, double[][] outputs) {
  Matrix matrix() {
    return new Matrix(outputs, cut.retained().labels());
  }
}
