package io.cobrastreams.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Summaries of a sample. What a sample is too small to give is NaN. */
public final class Statistics {
  private Statistics() {}

  public static double mean(double[] values) {
    return Arrays.stream(values).average().orElse(Double.NaN);
  }

  public static double meanSquare(double[] values) {
    return mean(Arrays.stream(values).map(value -> value * value).toArray());
  }

  /** Returns the mean squared distance from the mean. */
  static double variance(double[] values) {
    double mean = mean(values);
    return meanSquare(Arrays.stream(values).map(value -> value - mean).toArray());
  }

  static double standardError(double[] values) {
    return Math.sqrt(variance(values) / (values.length - 1));
  }

  public static double geometricMean(double[] values) {
    return Math.exp(mean(Arrays.stream(values).map(Math::log).toArray()));
  }

  /** Returns a quantile, interpolated between the two nearest values. */
  public static double quantile(double[] values, double share) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    double place = share * (sorted.length - 1);
    double below = sorted[(int) place];
    return below + (place - (int) place) * (sorted[(int) Math.ceil(place)] - below);
  }

  /** Divides a list into at most so many runs, none empty. The first take what is left over. */
  public static <T> List<List<T>> divide(List<T> all, int count) {
    int size = all.size() / count;
    int over = all.size() % count;
    IntUnaryOperator start = part -> part * size + Math.min(part, over);
    return IntStream.range(0, Math.min(count, all.size()))
        .mapToObj(part -> all.subList(start.applyAsInt(part), start.applyAsInt(part + 1)))
        .toList();
  }

  /** Returns half the width of the constant conformal interval, given held-out absolute errors. */
  static double conformalRadius(double[] errors, double coverage) {
    int rank = (int) Math.ceil(coverage * (errors.length + 1));
    return Arrays.stream(errors).sorted().toArray()[Math.min(rank, errors.length) - 1];
  }
}
