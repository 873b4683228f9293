package io.cobrastreams.training;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.model.Ensemble;
import io.cobrastreams.model.ErrorScale;
import io.cobrastreams.model.Units;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The machines for a cut's label, which for classes is one indicator.
 *
 * @param outputs each machine's for the rows of the matrix, which it had not seen
 * @param byFold those of the first folds; without cross-fitting, the panel itself
 */
record FittedEnsemble(Cut cut, Ensemble ensemble, double[][] outputs, List<Ensemble> byFold) {
  /** Returns the outputs and labels in the user's units. */
  Matrix matrix() {
    return new Matrix(
        outputs,
        IntStream.range(0, outputs[0].length)
            .mapToDouble(place -> cut.example(place).label())
            .toArray());
  }

  /** Returns them in the units that a scale gives each row. */
  Matrix matrix(ErrorScale scale) {
    Matrix plain = matrix();
    double[][] columns = new double[outputs.length][plain.rows()];
    double[] labels = new double[plain.rows()];
    double[] spreads = new double[plain.rows()];
    for (int place = 0; place < labels.length; place++) {
      Units units = scale.of(cut.example(place).features());
      double[] row = Arrays.stream(plain.row(place)).map(units::of).toArray();
      for (int machine = 0; machine < row.length; machine++) {
        columns[machine][place] = row[machine];
      }
      double[] features = cut.example(place).features();
      spreads[place] = scale.spreadOf(features);
      labels[place] =
          scale
              .scaling()
              .judged(units.of(plain.labels()[place]), row, scale.scaling().spreadOf(features));
    }
    return new Matrix(columns, labels, scale.spreadPower() == 0 ? new double[0] : spreads);
  }
}
