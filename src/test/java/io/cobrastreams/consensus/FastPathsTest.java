package io.cobrastreams.consensus;

import static io.cobrastreams.consensus.GridScan.BLOCK_ROWS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.simd.Vectors;
import io.cobrastreams.testing.Prerequisites;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** The index, both scans and the one-pass grid, each against a plain loop. */
class FastPathsTest {
  /** Outputs are whole steps, so many distances equal epsilon, or miss it by a rounding error. */
  record Case(int rows, int machines, double step, long seed) {
    double[] outputs(Random random) {
      int center = random.nextInt(-20, 20);
      return random.ints(machines, -4, 5).mapToDouble(offset -> (center + offset) * step).toArray();
    }

    Matrix matrix(Random random) {
      double[][] columns = new double[machines][rows];
      for (int row = 0; row < rows; row++) {
        double[] outputs = outputs(random);
        for (int m = 0; m < machines; m++) {
          columns[m][row] = outputs[m];
        }
      }
      return new Matrix(columns, new double[rows]);
    }
  }

  @Provide
  Arbitrary<Case> cases() {
    return Combinators.combine(
            Arbitraries.oneOf(
                Arbitraries.of(1, 2, 7, 8, 9, 63, 64, 65, 127, 128, 129, 513, 4096, 4097, 8200),
                Arbitraries.integers().between(1, 3000)),
            Arbitraries.of(1, 2, 3, 5, 6, 9, 32),
            Arbitraries.of(0.125, 0.1, 1e-9, 3e7, 0.0),
            Arbitraries.longs())
        .as(Case::new);
  }

  @Property(tries = 150, seed = "1")
  void theIndexWithTheScalarScanEqualsAPlainLoop(@ForAll("cases") Case given) {
    assertEqualsPlainLoop(given, new ScalarScan());
  }

  @Property(tries = 150, seed = "2")
  void theIndexWithTheVectorScanEqualsAPlainLoop(@ForAll("cases") Case given) {
    Prerequisites.require(Vectors.fallbackReason().isEmpty(), "the Vector API");
    assertThat(NeighborIndex.FASTEST).isNotInstanceOf(ScalarScan.class);

    assertEqualsPlainLoop(given, NeighborIndex.FASTEST);
  }

  private static void assertEqualsPlainLoop(Case given, Scan scan) {
    Random random = new Random(given.seed);
    Matrix matrix = given.matrix(random);
    double[] values = random.doubles(given.rows, -50, 50).toArray();
    double[] errors = random.ints(given.rows, 0, 9).asDoubleStream().toArray();
    FixedPoint scale = FixedPoint.fitting(values);
    NeighborIndex index = new NeighborIndex(matrix, values, errors, scan);
    for (int trial = 0; trial < 20; trial++) {
      double[] query = given.outputs(random);
      double epsilon = random.nextInt(trial % 4 == 0 ? 50 : 6) * given.step;
      int quorum = 1 + random.nextInt(given.machines);
      int[] expected = neighbors(matrix, query, epsilon, quorum);

      Neighborhood found = index.neighbors(query, epsilon, quorum);

      long units = Arrays.stream(expected).mapToLong(row -> scale.toUnits(values[row])).sum();
      double squares = Arrays.stream(expected).mapToDouble(row -> errors[row] * errors[row]).sum();
      assertThat(found)
          .isEqualTo(new Neighborhood(expected.length, scale.toNumber(units), squares));
      assertThat(found.valueSum()).isCloseTo(sum(values, expected), within(1e-9));
      IntStream.Builder listed = IntStream.builder();
      index.forEachNeighbor(query, epsilon, quorum, listed);
      assertThat(listed.build().sorted().toArray()).isEqualTo(expected);
    }
  }

  @Example
  void onePassEqualsAPlainLoopOverSeveralBlocks() {
    for (int rows : new int[] {BLOCK_ROWS, BLOCK_ROWS + 1, 2 * BLOCK_ROWS + 8}) {
      onePassEqualsAPlainLoopInEveryCell(new Case(rows, 3, 0.125, rows));
    }
  }

  @Property(tries = 60, seed = "3")
  void onePassEqualsAPlainLoopInEveryCell(@ForAll("cases") Case given) {
    Random random = new Random(given.seed);
    Matrix matrix = given.matrix(random);
    double[] labels = random.ints(given.rows, -9, 9).asDoubleStream().toArray();
    double[] residuals = random.ints(given.rows, -9, 9).asDoubleStream().toArray();
    EpsilonGrid grid =
        switch (random.nextInt(3)) {
          case 0 -> EpsilonGrid.linear(matrix, 12);
          case 1 -> EpsilonGrid.logarithmic(matrix, 12);
          default ->
              new EpsilonGrid(IntStream.range(0, 12).mapToDouble(i -> i * given.step).toArray());
        };
    GridScan scan = new GridScan(matrix, grid, labels, residuals);
    int own = random.nextInt(given.rows);
    double[] query = matrix.row(own);

    scan.scan(query, own, own + 1);

    for (int quorum = 1; quorum <= given.machines; quorum++) {
      for (int e = 0; e < grid.size(); e++) {
        int[] others =
            Arrays.stream(neighbors(matrix, query, grid.epsilon(e), quorum))
                .filter(row -> row != own)
                .toArray();
        assertThat(scan.count(quorum, e)).isEqualTo(others.length);
        assertThat(scan.sum(Rule.Target.LABELS, quorum, e)).isEqualTo(sum(labels, others));
        assertThat(scan.sum(Rule.Target.RESIDUALS, quorum, e)).isEqualTo(sum(residuals, others));
      }
    }
  }

  private static int[] neighbors(Matrix matrix, double[] query, double epsilon, int quorum) {
    return IntStream.range(0, matrix.rows())
        .filter(row -> matrix.isNeighbor(row, query, epsilon, quorum))
        .toArray();
  }

  private static double sum(double[] numbers, int[] rows) {
    return Arrays.stream(rows).mapToDouble(row -> numbers[row]).sum();
  }
}
