package io.cobrastreams.machine.tree;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.machine.Dataset;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BinsTest {
  @ParameterizedTest
  @ValueSource(ints = {257, 1000, 5000, 20_000})
  void binsAreNarrowInBothTailsAndEvenBetween(int rows) {
    int[] sizes = sizes(rows);

    assertThat(sizes).hasSizeLessThanOrEqualTo(Bins.MAX_BINS);
    assertThat(sizes[0]).isLessThanOrEqualTo(3);
    assertThat(sizes[sizes.length - 1]).isLessThanOrEqualTo(5);
    assertThat(Arrays.stream(sizes).max().orElseThrow()).isLessThanOrEqualTo(rows / 200 + 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 100, 256})
  void fewValuesHaveABinEach(int rows) {
    assertThat(sizes(rows)).hasSize(rows).containsOnly(1);
  }

  private static int[] sizes(int rows) {
    double[] values = IntStream.range(0, rows).asDoubleStream().toArray();
    Bins bins =
        Bins.of(new Dataset(new double[][] {values}, values, IntStream.range(0, rows).toArray()));
    int[] sizes = new int[bins.edges()[0].length + 1];
    for (byte code : bins.codes()[0]) {
      sizes[code & 0xFF]++;
    }
    return sizes;
  }
}
