package io.cobrastreams.bench;

import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.Dataset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** XGBoost4J at its best: 300 trees of depth 6 on one thread, given ready batches of floats. */
@State(Scope.Thread)
public class XgboostBenchmark {
  private static final int BATCH = 1000;
  private static final int BATCHES = 4;

  @Param("")
  public String rowsFile;

  private Booster booster;
  private float[][] batches;
  private int next;

  @Setup
  public void prepare() throws XGBoostError {
    booster = fit(Records.dataset(Records.read(Path.of(rowsFile))));
    Records records = new Records(Path.of(rowsFile), 1);
    batches = new float[BATCHES][];
    for (int batch = 0; batch < BATCHES; batch++) {
      batches[batch] = floats(Stream.generate(records::nextVector).limit(BATCH));
    }
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public float[][] batch() throws XGBoostError {
    float[] batch = batches[next++ & (BATCHES - 1)];
    return booster.inplace_predict(batch, BATCH, batch.length / BATCH, Float.NaN);
  }

  /** Returns its mean squared error. */
  static double error(List<Row> training, List<Row> test) throws XGBoostError {
    Dataset rows = Records.dataset(test);
    float[][] outputs = fit(Records.dataset(training)).predict(matrix(rows));
    return IntStream.range(0, rows.rows())
        .mapToDouble(row -> Math.pow(outputs[row][0] - rows.labels()[row], 2))
        .average()
        .orElseThrow();
  }

  private static Booster fit(Dataset data) throws XGBoostError {
    DMatrix matrix = matrix(data);
    matrix.setLabel(floats(Stream.of(data.labels())));
    Map<String, Object> settings = Map.of("max_depth", 6, "eta", 0.1, "nthread", 1);
    return XGBoost.train(matrix, settings, 300, Map.of(), null, null);
  }

  private static DMatrix matrix(Dataset data) throws XGBoostError {
    float[] values = floats(IntStream.range(0, data.rows()).mapToObj(data::row));
    return new DMatrix(values, data.rows(), data.width(), Float.NaN);
  }

  private static float[] floats(Stream<double[]> rows) {
    double[] all = rows.flatMapToDouble(Arrays::stream).toArray();
    float[] floats = new float[all.length];
    for (int i = 0; i < all.length; i++) {
      floats[i] = (float) all[i];
    }
    return floats;
  }
}
