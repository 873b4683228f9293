package io.cobrastreams.evaluation.paper;

import static java.lang.StrictMath.PI;
import static java.lang.StrictMath.abs;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.pow;
import static java.lang.StrictMath.sin;
import static java.lang.StrictMath.sqrt;

import io.cobrastreams.feature.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The twelve synthetic regression problems of Biau, Fischer, Guedj and Malley. Features are named
 * {@code x1}, {@code x2}, ... and the label {@code y}. A seed gives the same rows on every JVM.
 */
public enum PaperModel {
  M1(800, 50),
  M2(600, 100),
  M3(600, 100),
  M4(600, 100),
  M5(700, 20),
  M6(500, 30),
  M7(600, 300),
  M8(600, 50),
  M9(500, 1000),
  M10(500, 1000),
  M11(500, 1500),
  M12(1200, 10);

  /** The name of the label column. */
  public static final String LABEL = "y";

  private final int size;
  private final int dimension;

  PaperModel(int size, int dimension) {
    this.size = size;
    this.dimension = dimension;
  }

  /** Finds a model by its number in the paper. */
  public static PaperModel numbered(int number) {
    if (number < 1 || number > values().length) {
      throw new IllegalArgumentException("The paper has models 1 to 12, but no " + number + ".");
    }
    return values()[number - 1];
  }

  /** Returns the model's number in the paper. */
  public int number() {
    return Integer.parseInt(name().substring(1));
  }

  /** Returns the number of rows that the paper draws, training and test rows together. */
  public int size() {
    return size;
  }

  /** Returns the number of features. */
  public int dimension() {
    return dimension;
  }

  /** Returns both designs, but for models 9 and 10, which are the two designs of one formula. */
  public List<Design> designs() {
    return switch (this) {
      case M9 -> List.of(Design.UNIFORM);
      case M10 -> List.of(Design.CORRELATED);
      default -> List.of(Design.values());
    };
  }

  /** Draws labelled rows. */
  public List<Row> rows(Design design, int count, long seed) {
    // Random's sequence is specified, but near seeds start alike, so the seed is mixed first.
    Random random = new Random(new SplittableRandom(seed).nextLong());
    List<String> names = IntStream.rangeClosed(1, dimension).mapToObj(j -> "x" + j).toList();
    double[] features = new double[dimension];
    Row.Builder row = Row.builder();
    List<Row> rows = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      design.fill(features, random);
      for (int j = 0; j < dimension; j++) {
        row.number(names.get(j), features[j]);
      }
      rows.add(row.number(LABEL, label(j -> features[j - 1], random.nextGaussian())).build());
    }
    return rows;
  }

  /** Applies the model's formula to features counted from 1 and one standard Gaussian draw. */
  double label(Coordinates x, double gaussian) {
    double noise = sqrt(0.5) * gaussian;
    return switch (this) {
      case M1 -> x.squared(1) + exp(-x.squared(2));
      case M2 ->
          x.times(1, 2) + x.squared(3) - x.times(4, 7) + x.times(8, 10) - x.squared(6) + noise;
      case M3 -> -sin(2 * x.at(1)) + x.squared(2) + x.at(3) - exp(-x.at(4)) + noise;
      case M4 -> x.at(1) + pow(2 * x.at(2) - 1, 2) + waves(x.at(3), x.at(4)) + noise;
      case M5 ->
          indicator(x.at(1) > 0)
              + pow(x.at(2), 3)
              + indicator(x.at(4) + x.at(6) - x.at(8) - x.at(9) > 1 + x.at(14))
              + exp(-x.squared(2))
              + noise;
      case M6 -> sum(1, 10, k -> indicator(x.at(k) < 0)) - indicator(gaussian > 1.25);
      case M7 ->
          x.squared(1) + x.squared(2) * x.at(3) * exp(-abs(x.at(4))) + x.at(6) - x.at(8) + noise;
      case M8 ->
          indicator(
              x.at(1) + pow(x.at(4), 3) + x.at(9) + sin(x.times(12, 18)) + sqrt(0.1) * gaussian
                  > 0.38);
      case M9, M10, M12 -> x.at(1) + 3 * x.squared(3) - 2 * exp(-x.at(5)) + x.at(6);
      // The paper prints Xj^(j/100), which a negative Xj does not have; we take |Xj|.
      case M11 -> exp(-x.at(1)) + exp(x.at(1)) + sum(2, dimension, j -> pow(abs(x.at(j)), j / 1e2));
    };
  }

  private static double waves(double x3, double x4) {
    double sin3 = sin(2 * PI * x3);
    double sin4 = sin(2 * PI * x4);
    double cos4 = cos(2 * PI * x4);
    return sin3 / (2 - sin3) + sin4 + 2 * cos4 + 3 * sin4 * sin4 + 4 * cos4 * cos4;
  }

  private static double sum(int first, int last, IntToDoubleFunction term) {
    double sum = 0;
    for (int j = first; j <= last; j++) {
      sum += term.applyAsDouble(j);
    }
    return sum;
  }

  private static double indicator(boolean holds) {
    return holds ? 1 : 0;
  }

  /** A row's features, counted from 1 as in the paper. */
  @FunctionalInterface
  interface Coordinates {
    double at(int j);

    default double times(int j, int k) {
      return at(j) * at(k);
    }

    default double squared(int j) {
      return times(j, j);
    }
  }
}
