package io.cobrastreams.evaluation;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Writes numbers for people, alike in every locale. What is not a number is a dash. */
public final class Numbers {
  private static final double HUGE = 1e7;

  private Numbers() {}

  public static String significant(double number, int digits) {
    double size = Math.abs(number);
    if (!Double.isFinite(number) || size == 0) {
      return fixed(size, 0);
    }
    if (size < 1e-4 || size >= HUGE) {
      return String.format(Locale.ROOT, "%." + Math.max(0, digits - 2) + "e", number);
    }
    BigDecimal rounded = new BigDecimal(number).round(new MathContext(digits));
    return fixed(number, Math.max(0, digits - rounded.precision() + rounded.scale()));
  }

  public static String fixed(double number, int decimals) {
    if (Double.isFinite(number) && Math.abs(number) >= HUGE && decimals > 0) {
      return significant(number, 4);
    }
    return Double.isFinite(number)
        ? String.format(Locale.ROOT, "%,." + decimals + "f", number)
        : "-";
  }

  /** Writes a sample's mean, and its standard error as a share of that. */
  public static String estimate(double[] sample) {
    double mean = Statistics.mean(sample);
    String spread = "±" + fixed(100 * Statistics.standardError(sample) / mean, 0) + "%";
    return significant(mean, 4) + (sample.length < 2 ? "" : "%5s".formatted(" " + spread));
  }

  public static String percent(double share) {
    return fixed(100 * share, 1) + "%";
  }
}
