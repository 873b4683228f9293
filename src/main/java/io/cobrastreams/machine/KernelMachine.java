package io.cobrastreams.machine;

/** The intercept plus a weighted sum of a query's likeness to each center. */
public record KernelMachine(double intercept, Points centers, Kernel kernel, double[] weights)
    implements Machine {
  public KernelMachine {
    if (weights.length != centers.count()) {
      throw new IllegalArgumentException("the weights do not suit the centers");
    }
  }

  @Override
  public double predict(double[] features) {
    double[] likeness = centers.squaredDistances(features);
    kernel.apply(likeness, weights.length);
    // Four sums, because one would wait for its own last addition at every step.
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = 0;
    for (; i + 3 < weights.length; i += 4) {
      a += weights[i] * likeness[i];
      b += weights[i + 1] * likeness[i + 1];
      c += weights[i + 2] * likeness[i + 2];
      d += weights[i + 3] * likeness[i + 3];
    }
    for (; i < weights.length; i++) {
      a += weights[i] * likeness[i];
    }
    return intercept + (a + b + c + d);
  }
}
