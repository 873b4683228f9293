package io.cobrastreams.training;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Matrix;
import java.util.List;
import java.util.function.Function;

/** Lets a machine's cost count when the default chooses its machines. */
final class MachineCosts {
  /** They take a third of a record's time and most of a model's bytes. */
  private static final String COSTLY = "extra-trees";

  /** The share of the blend's error that they must save. */
  private static final double LEAST_GAIN = 0.003;

  private MachineCosts() {}

  /**
   * Returns the machines less the costly one, if the blend does as well without it.
   *
   * @param matrices gives each cut's matrix for some of the machines
   */
  static List<String> worthServing(
      List<String> machines,
      TrainingSettings settings,
      Function<List<String>, List<Matrix>> matrices) {
    List<String> others = machines.stream().filter(name -> !name.equals(COSTLY)).toList();
    // Whoever sets the quorum or epsilon has the whole list in mind.
    boolean free =
        !settings.namesMachines() && settings.quorum.isEmpty() && settings.epsilon.isEmpty();
    if (!free || others.isEmpty() || others.size() == machines.size()) {
      return machines;
    }
    double with = matrices.apply(machines).stream().mapToDouble(MachineCosts::blendError).sum();
    double without = matrices.apply(others).stream().mapToDouble(MachineCosts::blendError).sum();
    return with < (1 - LEAST_GAIN) * without ? machines : others;
  }

  private static double blendError(Matrix matrix) {
    double[] blends = Blend.fit(matrix).ofRows(matrix);
    double sum = 0;
    for (int row = 0; row < blends.length; row++) {
      sum += (blends[row] - matrix.labels()[row]) * (blends[row] - matrix.labels()[row]);
    }
    return sum;
  }
}
