package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Generated data: features x0, x1 and so on, uniform on (-1, 1), and a label y. */
public record Synthetic(double[][] x, double[] y) {
  /** A slope, a bend and a step, under noise of variance 0.01. Its variance is about 2. */
  public static Synthetic curved(int rows, int width, long seed) {
    return of(
        rows,
        width,
        seed,
        (x, noise) -> 2 * x[0] + x[1] * x[1] + (x[2] > 0 ? 1 : 0) + 0.1 * noise.nextGaussian());
  }

  public static Synthetic of(
      int rows, int width, long seed, ToDoubleBiFunction<double[], Random> label) {
    Random random = new Random(seed);
    double[][] x = new double[rows][];
    Arrays.setAll(x, row -> random.doubles(width).map(u -> 2 * u - 1).toArray());
    return new Synthetic(
        x, Arrays.stream(x).mapToDouble(v -> label.applyAsDouble(v, random)).toArray());
  }

  /** Returns the same data with its features scaled and its labels shifted. */
  public Synthetic inOtherUnits(double featureScale, double labelShift) {
    return new Synthetic(
        Arrays.stream(x)
            .map(row -> Arrays.stream(row).map(v -> v * featureScale).toArray())
            .toArray(double[][]::new),
        Arrays.stream(y).map(label -> label + labelShift).toArray());
  }

  public Dataset dataset() {
    return Dataset.ofRows(x, y);
  }

  public List<Row> rows() {
    Row.Builder builder = Row.builder();
    return IntStream.range(0, y.length)
        .mapToObj(
            row -> {
              for (int column = 0; column < x[row].length; column++) {
                builder.number("x" + column, x[row][column]);
              }
              return builder.number("y", y[row]).build();
            })
        .toList();
  }

  /** Returns a model's mean squared error on this data. */
  public double errorOf(CobraModel model) {
    return rows().stream()
        .mapToDouble(row -> Math.pow(model.predict(row).value() - Trainer.labelOf(row, "y"), 2))
        .average()
        .orElseThrow();
  }
}
