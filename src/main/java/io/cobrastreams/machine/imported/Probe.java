package io.cobrastreams.machine.imported;

import java.util.Collections;
import java.util.List;

/**
 * A number made of one input, such that a split on that input is a plain threshold on it. So our
 * flat trees need to know nothing of gaps and categories.
 */
sealed interface Probe {
  /** Values are held within this, so that a gap can lie beyond all values and thresholds. */
  double LARGEST = 1e300;

  int input();

  /** Takes the input's value, or NaN for a gap. */
  double of(double value);

  /** Returns the place beyond every threshold on one side. */
  static double end(boolean left) {
    return left ? -Double.MAX_VALUE : Double.MAX_VALUE;
  }

  static double held(double value) {
    return Math.max(-LARGEST, Math.min(LARGEST, value));
  }

  /** LightGBM's numbers, of which those next to 0 are 0. */
  record OfDouble(int input, double forGap, double forZero) implements Probe {
    private static final double ZERO = 1e-35f;

    @Override
    public double of(double value) {
      return Double.isNaN(value) ? forGap : Math.abs(value) <= ZERO ? forZero : held(value);
    }
  }

  /** XGBoost's numbers, which are floats. */
  record OfFloat(int input, double forGap) implements Probe {
    @Override
    public double of(double value) {
      return Double.isNaN(value) ? forGap : held((float) value);
    }
  }

  /**
   * Gives 0 for the codes that go left, and 1 for the others.
   *
   * @param members the codes, rising, that go to one side
   */
  record OfCodes(int input, List<Integer> members, boolean membersLeft, boolean gapsLeft)
      implements Probe {
    @Override
    public double of(double value) {
      boolean left =
          Double.isNaN(value)
              ? gapsLeft
              : (Collections.binarySearch(members, (int) value) >= 0) == membersLeft;
      return left ? 0 : 1;
    }
  }
}
