package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Machine;
import java.util.Arrays;

/** The mean label of the k nearest training rows. */
public record NeighborMachine(Points points, double[] labels, int k) implements Machine {
  public NeighborMachine {
    if (labels.length != points.count() || k < 1 || k > labels.length) {
      throw new IllegalArgumentException("k or the labels do not suit the points");
    }
  }

  @Override
  public double predict(double[] features) {
    double sum = 0;
    for (double label : nearestLabels(features)) {
      sum += label;
    }
    return sum / k;
  }

  /** Returns the labels of the k nearest rows, nearest first; of equals, the earlier row. */
  double[] nearestLabels(double[] features) {
    double[] distances = points.squaredDistances(features);
    double[] nearest = new double[k];
    double[] found = Arrays.copyOf(labels, k);
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    for (int row = 0; row < labels.length; row++) {
      if (distances[row] < nearest[k - 1]) {
        int at = k - 1;
        for (; at > 0 && distances[row] < nearest[at - 1]; at--) {
          nearest[at] = nearest[at - 1];
          found[at] = found[at - 1];
        }
        nearest[at] = distances[row];
        found[at] = labels[row];
      }
    }
    return found;
  }
}
