package io.cobrastreams.model;

import java.util.Arrays;

/**
 * A change of units, from the user's to those in which {@code center} is 0 and {@code unit} is 1.
 */
public record Units(double center, double unit) {
  public static final Units PLAIN = new Units(0, 1);

  public double of(double value) {
    return (value - center) / unit;
  }

  /** Undoes {@link #of}. Plain units keep even the sign of a zero. */
  public double back(double value) {
    return center == 0 ? value * unit : center + value * unit;
  }

  /** Returns some values in these units, in the same array. */
  double[] of(double[] values) {
    Arrays.setAll(values, place -> of(values[place]));
    return values;
  }
}
