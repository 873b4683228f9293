package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.machine.Projection;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A linear problem in which the label and every column have mean 0 and deviation 1. */
public record Standardized(
    Projection projection, double[][] columns, Moments label, double[] labels) {
  public static Standardized of(Dataset data) {
    Projection projection = data.standardizing();
    Moments label = Moments.of(data.labels());
    return new Standardized(
        projection, projection.apply(data), label, label.standardize(data.labels()));
  }

  /** Returns the mean product of each column with a vector. */
  public double[] correlations(double[] vector) {
    return Arrays.stream(columns).mapToDouble(c -> Algebra.dot(c, vector) / c.length).toArray();
  }

  /** Returns the machine with these coefficients, in the data's own units. */
  LinearMachine machine(double[] coefficients) {
    int[] used =
        IntStream.range(0, coefficients.length).filter(j -> coefficients[j] != 0).toArray();
    return new LinearMachine(
        label.mean(),
        new Projection(
            Arrays.stream(used).map(j -> projection.columns()[j]).toArray(),
            Arrays.stream(used).mapToDouble(j -> projection.centers()[j]).toArray(),
            Arrays.stream(used)
                .mapToDouble(j -> coefficients[j] * projection.scales()[j] * label.deviation())
                .toArray()));
  }
}
