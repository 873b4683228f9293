package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds the few numbers that lie far beyond all others, such as 999999 for "unknown".
 *
 * <p>Distance alone would condemn every heavy tail. What marks a wild value is the empty stretch
 * before it, measured against the tail beneath: in a tail of index γ, the chance that j values lie
 * r times as far out as the next is r^(-j/γ).
 */
public final class WildValues {
  private static final int ROWS_PER_WILD = 20;
  private static final int TAIL_ROWS = 50;
  private static final int LEAST_TAIL_ROWS = 10;
  private static final int FEW_VALUES = 3;

  // How many times as far out as the next value, and minus the logarithm of that chance.
  private static final double SENTINEL_RATIO = 3;
  private static final double SENTINEL_SURPRISE = 5;
  private static final double SLIP_RATIO = 8;
  private static final double SLIP_SURPRISE = 10;
  private static final double ABSURD_RATIO = 100;

  /** A far value that more rows than this share is a real one, unless it is a sentinel. */
  private static final int MOST_SLIPS = 2;

  /** With two decimals they are a price, as 99.99 is. */
  private static final Pattern NINES = Pattern.compile("-?99+(\\.9|\\.999+)?|-99+\\.99");

  private static final Set<Double> TYPE_LIMITS =
      Set.of(32767.0, -32768.0, 65535.0, 0x1p31 - 1, -0x1p31, 0x1p32 - 1, 0x1p63, -0x1p63);

  /**
   * A wild value.
   *
   * @param certain whether it is a sentinel that no quantity could pass for, whatever rows have it
   */
  public record Suspect(double value, boolean certain) {}

  private WildValues() {}

  /** Returns the distinct wild values among sorted numbers. */
  public static List<Suspect> among(double[] sorted) {
    List<Suspect> suspects = new ArrayList<>(above(sorted));
    double[] mirrored = new double[sorted.length];
    Arrays.setAll(mirrored, i -> 0 - sorted[sorted.length - 1 - i]);
    List<Suspect> below = above(mirrored, -1);
    suspects.addAll(below.isEmpty() ? loneNegative(sorted) : below);
    suspects.removeIf(
        suspect ->
            suspect.value != -1
                && !isSentinel(suspect.value)
                && Arrays.stream(sorted).filter(other -> other == suspect.value).count()
                    > MOST_SLIPS);
    return suspects;
  }

  /** Tells whether a number is one that programs and forms use for "unknown". */
  public static boolean isSentinel(double value) {
    return TYPE_LIMITS.contains(value) || NINES.matcher(Cells.spell(value)).matches();
  }

  private static List<Suspect> above(double[] sorted) {
    return above(sorted, 1);
  }

  private static List<Suspect> above(double[] sorted, int sign) {
    int n = sorted.length;
    int most = Math.max(1, n / ROWS_PER_WILD);
    if (n < ROWS_PER_WILD) {
      return List.of();
    }
    double median = sorted[n / 2];
    double otherSide = median - sorted[most];
    for (int first = n - most; first < n; first++) {
      double reach = Math.max(sorted[first - 1] - median, otherSide);
      double ratio = (sorted[first] - median) / reach;
      if (ratio > SENTINEL_RATIO) {
        double[] values =
            Arrays.stream(sorted, first, n).distinct().map(value -> sign * value + 0.0).toArray();
        boolean sentinels = Arrays.stream(values).allMatch(WildValues::isSentinel);
        if (sentinels && ratio > ABSURD_RATIO && (reach > 0 || Math.abs(values[0]) >= 999)) {
          return Arrays.stream(values).mapToObj(value -> new Suspect(value, true)).toList();
        }
        double surprise = StrictMath.log(ratio) / tailIndex(sorted, first, median);
        // Many different values out there are a population of their own.
        boolean few =
            values.length <= FEW_VALUES || (ratio > ABSURD_RATIO && 100L * (n - first) <= n);
        if (sentinels
            ? surprise * (n - first) > SENTINEL_SURPRISE
            : few && ratio > SLIP_RATIO && surprise > SLIP_SURPRISE) {
          return Arrays.stream(values)
              .mapToObj(
                  value ->
                      new Suspect(
                          value, sentinels && Math.abs(value) >= 9999 && ratio > SLIP_RATIO))
              .toList();
        }
      }
    }
    return List.of();
  }

  /** Returns Hill's estimate from the values beneath a place, or NaN if they are too few. */
  private static double tailIndex(double[] sorted, int end, double median) {
    int start =
        Math.max(0, end - 1 - Math.min(TAIL_ROWS, Math.max(LEAST_TAIL_ROWS, sorted.length / 10)));
    while (start < end && sorted[start] <= median) {
      start++;
    }
    int count = end - 1 - start;
    double sum = 0;
    for (int i = start + 1; i < end; i++) {
      sum += StrictMath.log((sorted[i] - median) / (sorted[start] - median));
    }
    return count < LEAST_TAIL_ROWS / 2 ? Double.NaN : sum / count;
  }

  /** Among prices, -1 and -999 are not far, but they are the only numbers below 0. */
  private static List<Suspect> loneNegative(double[] sorted) {
    if (sorted.length < ROWS_PER_WILD
        || !(sorted[0] == -1 || (sorted[0] < 0 && isSentinel(sorted[0])))) {
      return List.of();
    }
    double next = sorted[0];
    for (int i = 1; next == sorted[0] && i <= sorted.length / ROWS_PER_WILD; i++) {
      next = sorted[i];
    }
    boolean apart =
        sorted[0] == -1
            ? next > 0
                && Arrays.stream(sorted).distinct().limit(FEW_VALUES + 1).count() > FEW_VALUES
            : next >= 0;
    return apart ? List.of(new Suspect(sorted[0], false)) : List.of();
  }
}
