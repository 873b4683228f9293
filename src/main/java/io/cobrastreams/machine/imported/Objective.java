package io.cobrastreams.machine.imported;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;

/**
 * What a boosted model's sums of trees mean.
 *
 * @param classes none for a number
 * @param sums how many sums there are
 * @param outputs makes them into the number, or each class's probability
 */
record Objective(List<String> classes, int sums, UnaryOperator<double[]> outputs) {
  static Objective ofNumber(DoubleUnaryOperator link) {
    return new Objective(List.of(), 1, sums -> new double[] {link.applyAsDouble(sums[0])});
  }

  static Objective ofTwoClasses(double steepness) {
    return new Objective(
        ImportedModel.numbered(2),
        1,
        sums -> new double[] {sigmoid(-steepness * sums[0]), sigmoid(steepness * sums[0])});
  }

  static Objective softmax(int classes) {
    return ofManyClasses(
        classes,
        sums -> {
          double largest = Arrays.stream(sums).max().orElseThrow();
          return Arrays.stream(sums).map(sum -> StrictMath.exp(sum - largest)).toArray();
        });
  }

  static Objective oneAgainstAll(int classes, double steepness) {
    return ofManyClasses(
        classes, sums -> Arrays.stream(sums).map(sum -> sigmoid(steepness * sum)).toArray());
  }

  private static Objective ofManyClasses(int classes, UnaryOperator<double[]> weights) {
    if (classes < 2) {
      throw new IllegalArgumentException("it has too few classes");
    }
    return new Objective(
        ImportedModel.numbered(classes),
        classes,
        sums -> {
          double[] shares = weights.apply(sums);
          double total = Arrays.stream(shares).reduce(0, Double::sum);
          return Arrays.stream(shares).map(share -> share / total).toArray();
        });
  }

  static double sigmoid(double logOdds) {
    return 1 / (1 + StrictMath.exp(-logOdds));
  }

  static CobraException unsupported(String name) {
    return new CobraException(
        "Its objective %s is not supported. Use one of the library's own for regression or classes."
            .formatted(Cells.quote(name)));
  }
}
