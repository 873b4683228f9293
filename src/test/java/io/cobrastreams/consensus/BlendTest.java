package io.cobrastreams.consensus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BlendTest {
  private final double[] a = new Random(1).doubles(100).toArray();
  private final double[] b = new Random(2).doubles(100).toArray();
  private final double[] c = new Random(3).doubles(100).toArray();

  @Test
  void anExactMixIsFound() {
    assertThat(weights(0.3, 0.7, a, b, c))
        .containsExactly(new double[] {0.3, 0.7, 0}, within(1e-8));
  }

  @Test
  void aWeightThatWouldBeNegativeIsZero() {
    assertThat(weights(1.5, -0.5, a, b)).containsExactly(1, 0);
  }

  @Test
  void equalMachinesShareTheirWeight() {
    double[] weights = weights(1, 0, a, a, c);

    assertThat(weights[0] + weights[1]).isCloseTo(1, within(1e-8));
  }

  private double[] weights(double shareOfA, double shareOfB, double[]... outputs) {
    double[] labels = new double[a.length];
    Arrays.setAll(labels, row -> shareOfA * a[row] + shareOfB * b[row]);
    return Blend.fit(new Matrix(outputs, labels)).weights();
  }
}
