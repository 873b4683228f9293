package io.cobrastreams.machine.tree;

import io.cobrastreams.bench.Checks;
import io.cobrastreams.bench.Records;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import smile.data.Tuple;
import smile.regression.RandomForest;
import smile.regression.Regression;

/**
 * The same trees, walked by Smile and in the flat form that all our tree machines take. Smile's
 * tuples are built beforehand, which scoring could not do.
 */
@State(Scope.Thread)
public class TreeBenchmark {
  private static final int QUERIES = 1 << 12;
  private static final int FOREST_TREES = 100;
  private static final int BOOSTED_TREES = 300;

  @Param("")
  public String rowsFile;

  @Param({"forest", "boosting"})
  public String kind;

  private Regression<Tuple> original;
  private Machine flat;
  private Tuple[] tuples;
  private double[][] vectors;
  private int next;

  /** Grows the trees, and refuses to time a flat form that predicts otherwise. */
  @Setup
  public void prepare() {
    Records records = new Records(Path.of(rowsFile), 1);
    Dataset training = Records.dataset(Records.read(Path.of(rowsFile)));
    vectors = Stream.generate(records::nextVector).limit(QUERIES).toArray(double[][]::new);
    SmileData smile = new SmileData(training);
    tuples =
        smile.frame(Dataset.ofRows(vectors, new double[QUERIES])).stream().toArray(Tuple[]::new);

    if (kind.equals("forest")) {
      Forest.Growth shape = new Forest.Growth(0.75, 3);
      RandomForest forest = Forest.grow(smile, training.width(), shape, FOREST_TREES, 1);
      original = forest;
      flat = smile.export(0, 1.0 / FOREST_TREES, forest.trees());
    } else {
      SmileBoosting boosting = new SmileBoosting(training, BOOSTED_TREES, 4, 0.05);
      original = boosting.original;
      flat = boosting.flat();
    }
    for (int i = 0; i < QUERIES; i++) {
      double expected = smile.label.mean() + smile.label.deviation() * original.predict(tuples[i]);
      Checks.require(Checks.close(expected, flat.predict(vectors[i])), "The flat trees differ.");
    }
  }

  @Benchmark
  public double flat() {
    return flat.predict(vectors[next++ & (QUERIES - 1)]);
  }

  @Benchmark
  public double smile() {
    return original.predict(tuples[next++ & (QUERIES - 1)]);
  }
}
