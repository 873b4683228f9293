package io.cobrastreams.machine;

import java.util.Arrays;

/** The mean and standard deviation of some numbers. Equal numbers have a deviation of exactly 0. */
public record Moments(double mean, double deviation) {
  /** Measures from the first number, so that a large common offset costs no precision. */
  public static Moments of(double[] numbers) {
    double offsets = 0;
    for (double number : numbers) {
      offsets += number - numbers[0];
    }
    double mean = numbers[0] + offsets / numbers.length;
    double squares = 0;
    for (double number : numbers) {
      squares += (number - mean) * (number - mean);
    }
    return new Moments(mean, Math.sqrt(squares / numbers.length));
  }

  /** Returns the numbers less the mean, in deviations; all 0 if there is no deviation. */
  public double[] standardize(double[] numbers) {
    return Arrays.stream(numbers).map(x -> deviation > 0 ? (x - mean) / deviation : 0).toArray();
  }

  /** Returns the mean cube of standardized numbers, which is above 0 for a long upper tail. */
  public static double skew(double[] numbers) {
    return Arrays.stream(of(numbers).standardize(numbers)).reduce(0, (sum, z) -> sum + z * z * z)
        / numbers.length;
  }
}
