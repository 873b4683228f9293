package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.List;

/** The k nearest neighbors on standardized columns. Smile has them only for classification. */
public final class NearestNeighbors implements Learner {
  private static final int MAX_K = 50;
  private static final int MAX_QUERIES = 1000;

  @Override
  public Machine fit(Dataset data, long seed) {
    // One search for the most neighbors gives the error of every smaller k as well.
    List<Dataset.Split> splits = data.validation();
    int most = splits.stream().mapToInt(s -> s.train().rows()).reduce(data.rows() / 2, Math::min);
    double[] errors = new double[Math.max(1, Math.min(MAX_K, most))];
    for (Dataset.Split split : splits) {
      NeighborMachine machine = withK(split.train(), errors.length);
      Dataset test = split.test().sample(MAX_QUERIES);
      for (int row = 0; row < test.rows(); row++) {
        Learner.stopIfCancelled();
        double[] nearest = machine.nearestLabels(test.row(row));
        double misses = 0;
        for (int k = 1; k <= errors.length; k++) {
          misses += nearest[k - 1] - test.labels()[row];
          errors[k - 1] += (misses / k) * (misses / k);
        }
      }
    }
    return withK(data, Dataset.indexOfLeast(errors) + 1);
  }

  public static NeighborMachine withK(Dataset data, int k) {
    return new NeighborMachine(Points.of(data, data.standardizing()), data.labels(), k);
  }
}
