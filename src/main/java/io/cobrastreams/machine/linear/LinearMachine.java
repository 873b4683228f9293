package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Projection;

/** The intercept plus the sum of a projection, whose scales are the coefficients. */
public record LinearMachine(double intercept, Projection terms) implements Machine {
  @Override
  public double predict(double[] features) {
    double sum = 0;
    for (int term = 0; term < terms.size(); term++) {
      sum += terms.coordinate(term, features);
    }
    return intercept + sum;
  }
}
