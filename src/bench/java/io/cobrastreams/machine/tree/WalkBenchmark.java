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

/** The same extra trees, walked in the fastest way that the processor has and in the scalar one. */
@State(Scope.Thread)
public class WalkBenchmark {
  private static final int QUERIES = 1 << 12;

  @Param("")
  public String rowsFile;

  private Machine fastest;
  private Machine scalar;
  private double[][] vectors;
  private int next;

  /** Grows the trees, and refuses to time walks that differ. */
  @Setup
  public void prepare() {
    Dataset training = Records.dataset(Records.read(Path.of(rowsFile)));
    Trees trees = ((TreeMachine) new ExtraTrees().fit(training, 1)).trees();
    TreeLayout layout = new TreeLayout(trees, new Thresholds(trees));
    fastest = TreeMachine.FASTEST.over(layout);
    scalar = new ScalarTreeWalk().over(layout);
    Records records = new Records(Path.of(rowsFile), 1);
    vectors = Stream.generate(records::nextVector).limit(QUERIES).toArray(double[][]::new);
    for (double[] vector : vectors) {
      Checks.require(fastest.predict(vector) == scalar.predict(vector), "The walks differ.");
    }
  }

  @Benchmark
  public double fastest() {
    return fastest.predict(vectors[next++ & (QUERIES - 1)]);
  }

  @Benchmark
  public double scalar() {
    return scalar.predict(vectors[next++ & (QUERIES - 1)]);
  }
}
