package io.cobrastreams.machine.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RowDrawTest {
  private static final int ROWS = 100_000;

  private final RowDraw draw =
      new RowDraw(IntStream.range(0, ROWS).toArray(), new int[0], new SplittableRandom(1));

  @Test
  void ofManyRowsATreeGetsAllThatAreFarOff() {
    draw.next(gradients(), hessians());

    assertThat(drawn().filter(RowDrawTest::isFarOff).count()).isEqualTo(ROWS / 100);
    assertThat(draw.count).isLessThan(21_000);
    assertThat(draw.count + draw.othersCount).isEqualTo(ROWS);
  }

  @Test
  void theDrawnRowsAskForTheSameStepAsAllRows() {
    double[] gradients = gradients();
    double[] hessians = hessians();
    double step = Arrays.stream(gradients).sum() / ROWS;

    draw.next(gradients, hessians);

    double weight = drawn().mapToDouble(row -> hessians[row]).sum();
    assertThat(drawn().mapToDouble(row -> gradients[row]).sum() / weight)
        .isCloseTo(step, within(0.02 * step));
    assertThat(weight).isLessThan(Short.MAX_VALUE);
  }

  private IntStream drawn() {
    return Arrays.stream(draw.drawn, 0, draw.count);
  }

  private static boolean isFarOff(int row) {
    return row % 100 == 0;
  }

  private static double[] gradients() {
    return IntStream.range(0, ROWS).mapToDouble(row -> isFarOff(row) ? 1 : 0.001).toArray();
  }

  private static double[] hessians() {
    return DoubleStream.generate(() -> 1).limit(ROWS).toArray();
  }
}
