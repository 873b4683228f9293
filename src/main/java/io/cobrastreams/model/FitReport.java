package io.cobrastreams.model;

import java.util.List;
import java.util.Map;

/**
 * How a model was made and how well it did. Errors are mean squared errors, or for classes log
 * losses, on rows that the machines had not seen. With several cuts, errors are their means and the
 * rest is the first's.
 *
 * @param rows the rows that the model was fitted on
 * @param skippedRows the rows that could not be used
 * @param leftOut columns that are not features, each with the reason
 * @param warnings what else the user should know about the data, in sentences
 * @param settings the training settings by name, the seed among them
 * @param machines the machines that were fitted, in the order of their outputs
 * @param failedMachines machines that could not be fitted, each with the reason
 * @param error COBRA's own error, leaving each row out in turn
 * @param calibration the chosen parameters, and the grid that they were chosen from
 */
public record FitReport(
    int rows,
    int skippedRows,
    Map<String, String> leftOut,
    List<String> warnings,
    Map<String, String> settings,
    List<MachineScore> machines,
    Map<String, String> failedMachines,
    double error,
    Calibration calibration) {

  /** A machine's error, and its weight in the Super Learner blend. */
  public record MachineScore(String name, double error, double weight) {}

  /**
   * The outcome of calibration.
   *
   * @param residuals whether neighbors correct the blend; if not, their labels are averaged
   * @param shrinkage the λ that is added to the neighbor count
   * @param epsilons the grid's values of epsilon, rising
   * @param risks one curve over {@code epsilons} for each quorum from 1 up
   */
  public record Calibration(
      double epsilon,
      int quorum,
      boolean residuals,
      double shrinkage,
      List<Double> epsilons,
      List<List<Double>> risks) {}
}
