package io.cobrastreams.bench;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport.Calibration;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.simd.Vectors;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One query against a fitted model's matrix, at its calibrated epsilon and quorum. */
@State(Scope.Thread)
public class ConsensusBenchmark {
  private static final int QUERIES = 1 << 13;
  private static final int CHECKED = 200;

  @Param("")
  public String modelFile;

  @Param("")
  public String rowsFile;

  private double[][] outputs;
  private double[] values;
  private double[] errors;
  private double epsilon;
  private int quorum;
  private NeighborIndex index;
  private double[][] queries;
  private int next;

  /** Indexes the matrix, and refuses to time an index that differs from the plain loop. */
  @Setup
  public void prepare() {
    Checks.require(
        Vectors.fallbackReason().isPresent() == Boolean.getBoolean(Jmh.SCALAR),
        Vectors.fallbackReason().orElse("The Vector API is on."));
    CobraModel model = CobraModel.load(Path.of(modelFile));
    Calibration calibration = model.report().calibration();
    epsilon = calibration.epsilon();
    quorum = calibration.quorum();
    Matrix matrix = model.matrix();
    outputs = matrix.outputs();
    values = matrix.labels();
    errors = model.leftOutErrors();
    index = new NeighborIndex(matrix, values, errors);

    Records records = new Records(Path.of(rowsFile), 1);
    Prediction[] predictions =
        Stream.generate(records::next)
            .limit(QUERIES)
            .map(model::predict)
            .toArray(Prediction[]::new);
    queries = Arrays.stream(predictions).map(this::outputsOf).toArray(double[][]::new);
    for (int i = 0; i < CHECKED; i++) {
      Neighborhood plain = scan(queries[i]);
      Neighborhood indexed = index.neighbors(queries[i], epsilon, quorum);
      Checks.require(
          plain.count() == indexed.count()
              && plain.count() == predictions[i].neighbors()
              && Checks.close(plain.valueSum(), indexed.valueSum()),
          "The loop finds " + plain + ", the index " + indexed + ", the model " + predictions[i]);
    }
  }

  @Benchmark
  public Neighborhood indexed() {
    return index.neighbors(queries[next++ & (QUERIES - 1)], epsilon, quorum);
  }

  @Benchmark
  public Neighborhood plainLoop() {
    return scan(queries[next++ & (QUERIES - 1)]);
  }

  private Neighborhood scan(double[] query) {
    int count = 0;
    double valueSum = 0;
    double errorSum = 0;
    for (int row = 0; row < values.length; row++) {
      int agreeing = 0;
      for (int m = 0; m < outputs.length; m++) {
        agreeing += Math.abs(outputs[m][row] - query[m]) <= epsilon ? 1 : 0;
      }
      if (agreeing >= quorum) {
        count++;
        valueSum += values[row];
        errorSum += errors[row];
      }
    }
    return new Neighborhood(count, valueSum, errorSum);
  }

  private double[] outputsOf(Prediction prediction) {
    return IntStream.range(0, outputs.length).mapToDouble(prediction::output).toArray();
  }
}
