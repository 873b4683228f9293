package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.Repeats;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Moments;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Finds out how far rows with equal features foretell each other's labels. */
public final class RepeatCalibrator {
  private static final double[] SHRINKAGES = {0, 0.1, 0.3, 1, 3, 10};
  private static final int LEAST_REPEATED = 10;

  private RepeatCalibrator() {}

  /** Takes the rows, and COBRA's prediction for each when it is left out. */
  public static Repeats calibrate(Dataset rows, double[] predictions) {
    NavigableMap<Long, List<Integer>> alike = new TreeMap<>();
    for (int row = 0; row < rows.rows(); row++) {
      alike.computeIfAbsent(Repeats.key(rows.row(row)), key -> new ArrayList<>()).add(row);
    }
    List<List<Integer>> repeated = alike.values().stream().filter(set -> set.size() > 1).toList();
    if (repeated.size() < LEAST_REPEATED) {
      return Repeats.NONE;
    }
    double[] labels = rows.labels();
    double[] scores = new double[SHRINKAGES.length];
    for (int s = 0; s < scores.length; s++) {
      double shrinkage = SHRINKAGES[s];
      Moments loss =
          Moments.of(
              repeated.stream()
                  .mapToDouble(set -> loss(set, labels, predictions, shrinkage))
                  .toArray());
      scores[s] =
          loss.mean() + Calibrator.STANDARD_ERRORS * loss.deviation() / Math.sqrt(repeated.size());
    }
    int best = Dataset.indexOfLeast(scores);
    if (scores[best] >= 0) {
      return Repeats.NONE;
    }
    return new Repeats(
        alike.keySet().stream().mapToLong(Long::longValue).toArray(),
        alike.values().stream().mapToDouble(List::size).toArray(),
        alike.values().stream().mapToDouble(set -> sum(set, labels) / set.size()).toArray(),
        SHRINKAGES[best]);
  }

  /** Returns how much squared error is added when each of like rows is corrected by the others. */
  private static double loss(
      List<Integer> set, double[] labels, double[] predictions, double shrinkage) {
    double total = sum(set, labels);
    int others = set.size() - 1;
    double loss = 0;
    for (int row : set) {
      double before = labels[row] - predictions[row];
      double pull = total - labels[row] - others * predictions[row];
      double after = before - pull / (others + shrinkage);
      loss += after * after - before * before;
    }
    return loss;
  }

  private static double sum(List<Integer> set, double[] labels) {
    return set.stream().mapToDouble(row -> labels[row]).sum();
  }
}
