package io.cobrastreams.machine.encoding;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import java.util.Arrays;

/** What the terms of some rows come to: a column for each place that the encoding fills. */
public record EncodedColumns(TermEncoding encoding, double[][] columns) {
  /** Encodes rows that the encoding was not fitted on. */
  public static EncodedColumns of(TermEncoding encoding, Dataset rows) {
    int[] places = encoding.used();
    double[][] columns = new double[places.length][rows.rows()];
    for (int row = 0; places.length > 0 && row < rows.rows(); row++) {
      Learner.stopIfCancelled();
      double[] vector = encoding.apply(rows.vector(row));
      for (int i = 0; i < places.length; i++) {
        columns[i][row] = vector[places[i]];
      }
    }
    return new EncodedColumns(encoding, columns);
  }

  /** Returns those same rows with these columns in place. */
  public Dataset fill(Dataset rows) {
    double[][] all = new double[rows.width()][];
    Arrays.setAll(all, rows::column);
    for (int i = 0; i < columns.length; i++) {
      all[encoding.used()[i]] = columns[i];
    }
    return rows.with(all, rows.labels());
  }
}
