package io.cobrastreams.evaluation;

import io.cobrastreams.feature.Row;
import java.util.ArrayList;
import java.util.List;

/** Rows to fit on, and the other rows, to test on. */
public record Fold(List<Row> training, List<Row> test) {

  /** Tests the rows whose index is {@code fold} modulo {@code folds}. */
  static Fold of(List<Row> rows, int fold, int folds) {
    Fold split = new Fold(new ArrayList<>(), new ArrayList<>());
    for (int i = 0; i < rows.size(); i++) {
      (i % folds == fold ? split.test : split.training).add(rows.get(i));
    }
    return split;
  }
}
