package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import java.util.List;
import java.util.Random;

/** Rows whose label "y" is one of twelve grades, which follows "a" loosely. */
public final class Grades {
  public static final CobraModel MODEL =
      new Trainer(Churn.settings("logistic", "ridge").build()).train(rows(1, 360)).withVersion("7");

  private Grades() {}

  public static List<Row> rows(long seed, int count) {
    Random random = new Random(seed);
    return random
        .ints(count, 0, 12)
        .mapToObj(
            grade ->
                Churn.row(
                    grade + 2 * random.nextGaussian(),
                    random.nextGaussian(),
                    "steel grade " + grade))
        .toList();
  }
}
