package io.cobrastreams.consensus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.management.ThreadMXBean;
import io.cobrastreams.simd.Vectors;
import io.cobrastreams.testing.Prerequisites;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;

/** A vector loop that the JIT compiles badly gives the right answer, and shows only as garbage. */
class GarbageTest {
  private static final int ROWS = 20_000;

  @Test
  @EnabledOnOs(architectures = {"amd64", "x86_64"})
  void aCompiledQueryAllocatesNoVectors() {
    Prerequisites.require(Vectors.fallbackReason().isEmpty(), "the Vector API");
    Random random = new Random(1);
    double[] labels = random.doubles(ROWS).toArray();
    Matrix matrix =
        new Matrix(
            Stream.generate(() -> Arrays.stream(labels).map(y -> random.nextGaussian(y, 0.1)))
                .limit(5)
                .map(outputs -> outputs.toArray())
                .toArray(double[][]::new),
            labels);
    NeighborIndex index = new NeighborIndex(matrix, labels, labels);
    // Until its callers are compiled too, the scan is not at risk.
    for (int pass = 0; pass < 10; pass++) {
      bytesPerQuery(index, matrix);
    }

    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(() -> assertThat(bytesPerQuery(index, matrix)).isLessThan(500));
  }

  private static long bytesPerQuery(NeighborIndex index, Matrix matrix) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int row = 0; row < ROWS; row++) {
      index.neighbors(matrix.row(row), 0.1, 5);
    }
    return (threads.getCurrentThreadAllocatedBytes() - before) / ROWS;
  }
}
