package io.cobrastreams.training;

import java.util.List;
import java.util.function.ToDoubleFunction;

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
   * @param blendError gives the error of the blend of some of the machines
   */
  static List<String> worthServing(
      List<String> machines, TrainingSettings settings, ToDoubleFunction<List<String>> blendError) {
    List<String> others = machines.stream().filter(name -> !name.equals(COSTLY)).toList();
    // Whoever sets the quorum or epsilon has the whole list in mind.
    boolean free =
        !settings.namesMachines() && settings.quorum.isEmpty() && settings.epsilon.isEmpty();
    if (!free || others.isEmpty() || others.size() == machines.size()) {
      return machines;
    }
    double with = blendError.applyAsDouble(machines);
    double without = blendError.applyAsDouble(others);
    return with < (1 - LEAST_GAIN) * without ? machines : others;
  }
}
