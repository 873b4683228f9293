package io.cobrastreams.bench;

import io.cobrastreams.consensus.EpsilonGrid;
import io.cobrastreams.consensus.GridScan;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.RiskGrid;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.model.CobraModel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The risk at 200 values of epsilon and every quorum. Half a model's matrix queries the rest. */
@State(Scope.Thread)
public class CalibrationBenchmark {
  private static final int EPSILONS = 200;
  private static final int CHECKED_QUERIES = 20;
  private static final RiskGrid.Variant PAPER = new RiskGrid.Variant(Rule.Target.LABELS_OR_ZERO, 0);

  @Param("")
  public String modelFile;

  private Matrix matrix;
  private double[] labels;
  private double[][] queries;
  private double[] truths;
  private EpsilonGrid grid;

  /** Halves the matrix, and refuses to time a pass that differs from the scans. */
  @Setup
  public void prepare() {
    Matrix all = CobraModel.load(Path.of(modelFile)).matrix();
    int half = all.labels().length / 2;
    labels = Arrays.copyOf(all.labels(), half);
    matrix =
        new Matrix(
            Arrays.stream(all.outputs()).map(o -> Arrays.copyOf(o, half)).toArray(double[][]::new),
            labels);
    queries = IntStream.range(half, 2 * half).mapToObj(all::row).toArray(double[][]::new);
    truths = Arrays.copyOfRange(all.labels(), half, 2 * half);
    grid = EpsilonGrid.logarithmic(matrix, EPSILONS);

    RiskGrid risks = onePass(CHECKED_QUERIES);
    for (int quorum = 1; quorum <= matrix.machines(); quorum++) {
      for (int e = 0; e < EPSILONS; e++) {
        Checks.require(
            Checks.close(risks.risk(0, quorum, e), risk(grid.epsilon(e), quorum, CHECKED_QUERIES)),
            "The risks differ at quorum " + quorum + " and epsilon " + grid.epsilon(e));
      }
    }
  }

  @Benchmark
  public RiskGrid onePass() {
    return onePass(queries.length);
  }

  private RiskGrid onePass(int count) {
    GridScan scan = new GridScan(matrix, grid, labels, labels);
    RiskGrid risks = new RiskGrid(List.of(PAPER), matrix.machines(), EPSILONS);
    for (int q = 0; q < count; q++) {
      scan.scan(queries[q], 0, 0);
      risks.add(scan, truths[q], 0);
    }
    return risks;
  }

  @Benchmark
  public double scanPerCell() {
    double least = Double.POSITIVE_INFINITY;
    for (int quorum = 1; quorum <= matrix.machines(); quorum++) {
      for (int e = 0; e < EPSILONS; e++) {
        least = Math.min(least, risk(grid.epsilon(e), quorum, queries.length));
      }
    }
    return least;
  }

  private double risk(double epsilon, int quorum, int count) {
    double squares = 0;
    for (int q = 0; q < count; q++) {
      double miss = truths[q] - meanLabel(queries[q], epsilon, quorum);
      squares += miss * miss;
    }
    return squares / count;
  }

  private double meanLabel(double[] query, double epsilon, int quorum) {
    int count = 0;
    double sum = 0;
    for (int row = 0; row < labels.length; row++) {
      if (matrix.isNeighbor(row, query, epsilon, quorum)) {
        count++;
        sum += labels[row];
      }
    }
    return count == 0 ? 0 : sum / count;
  }
}
