package io.cobrastreams.training;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Lets a machine's cost count when the default chooses its machines. */
final class MachineCosts {
  /** Each takes much of a record's time, and widens the search for neighbors. The dearest first. */
  private static final List<String> COSTLY = List.of("knn", "extra-trees", "kernel");

  /** The share of the blend's error that each must save. */
  private static final double LEAST_GAIN = 0.003;

  private MachineCosts() {}

  /**
   * Returns the machines less the costly ones that the blend does as well without.
   *
   * @param blendError gives the error of the blend of some of the machines
   */
  static List<String> worthServing(
      List<String> machines, TrainingSettings settings, ToDoubleFunction<List<String>> blendError) {
    // Whoever sets the quorum or epsilon has the whole list in mind.
    if (settings.namesMachines() || settings.quorum.isPresent() || settings.epsilon.isPresent()) {
      return machines;
    }
    Map<List<String>, Double> errors = new HashMap<>();
    List<String> serving = machines;
    for (String costly : COSTLY) {
      List<String> others = serving.stream().filter(name -> !name.equals(costly)).toList();
      if (!others.isEmpty() && others.size() < serving.size()) {
        double with = errors.computeIfAbsent(serving, blendError::applyAsDouble);
        double without = errors.computeIfAbsent(others, blendError::applyAsDouble);
        serving = with < (1 - LEAST_GAIN) * without ? serving : others;
      }
    }
    return serving;
  }
}
