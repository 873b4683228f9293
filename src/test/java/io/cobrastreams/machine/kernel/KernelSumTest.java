package io.cobrastreams.machine.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.machine.Projection;
import io.cobrastreams.simd.Vectors;
import io.cobrastreams.testing.Prerequisites;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class KernelSumTest {
  @Property(tries = 300, seed = "1")
  void theVectorSumHasTheBitsOfTheScalarOne(
      @ForAll @IntRange(min = 1, max = 1100) int centers,
      @ForAll @IntRange(max = 24) int axes,
      @ForAll long seed) {
    Prerequisites.require(Vectors.fallbackReason().isEmpty(), "the Vector API");
    assertThat(KernelMachine.FASTEST).isNotInstanceOf(ScalarKernelSum.class);
    Random random = new Random(seed);
    KernelMachine machine = machine(centers, axes, 1, random);
    double[] point = random.doubles(axes, -2, 2).toArray();

    assertThat(sums(KernelMachine.FASTEST, machine, point))
        .containsExactly(sums(new ScalarKernelSum(), machine, point));
    FloatCenters rounded = FloatCenters.of(machine.centers(), machine.kernel(), machine.weights());
    float[] near = FloatCenters.coordinates(point);
    assertThat(KernelMachine.FASTEST.over(rounded).apply(near))
        .containsExactly(new ScalarKernelSum().over(rounded).apply(near));
  }

  @Property(tries = 50, seed = "2")
  void theMachineFollowsItsFormula(
      @ForAll @IntRange(min = 1, max = 100) int centers, @ForAll long seed) {
    Random random = new Random(seed);
    KernelMachine machine = machine(centers, 2, 1, random);
    double[][] axes = machine.centers().axes();
    double expected = 7;
    for (int center = 0; center < centers; center++) {
      double r = Math.hypot(axes[0][center] - 0.5, axes[1][center] + 0.25);
      expected +=
          machine.weights()[center] * (2 / Math.pow(1 + r * r, 4) + 0.3 / Math.pow(1 + r, 4));
    }

    assertThat(machine.predict(new double[] {0.5, -0.25})).isCloseTo(expected, within(1e-12));
    KernelMachine quick = machine.quickenedWithin(1e-4);
    assertThat(quick.inFloats()).isTrue();
    assertThat(quick.predict(new double[] {0.5, -0.25})).isCloseTo(expected, within(1e-4));
  }

  @Example
  void aMachineThatNeedsEveryDigitKeepsThem() {
    assertThat(machine(100, 2, 1, new Random(1)).quickenedWithin(1e-10).inFloats()).isFalse();
  }

  @Example
  void aRecordTooFarToSquareGetsTheIntercept() {
    KernelMachine machine = machine(20, 2, 1e200, new Random(1));
    double[] far = {1e50, -1e50};

    assertThat(machine.predict(far)).isEqualTo(7);
    assertThat(machine.quickenedWithin(1).predict(far)).isEqualTo(7);
  }

  private static double[] sums(KernelSum sum, KernelMachine machine, double[] point) {
    return sum.over(machine.centers(), machine.kernel(), machine.weights()).apply(point);
  }

  private static KernelMachine machine(int centers, int axes, double scale, Random random) {
    Projection projection =
        new Projection(
            IntStream.range(0, axes).toArray(),
            new double[axes],
            IntStream.range(0, axes).mapToDouble(axis -> scale).toArray());
    double[][] coordinates =
        Stream.generate(() -> random.doubles(centers, -1, 1).toArray())
            .limit(axes)
            .toArray(double[][]::new);
    return new KernelMachine(
        7,
        new Points(projection, coordinates, centers),
        new Kernel(2, 0.3),
        random.doubles(centers, -1, 1).toArray(),
        false);
  }
}
