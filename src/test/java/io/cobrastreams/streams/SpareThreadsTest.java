package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpareThreadsTest {
  @Test
  void eachThreadHasTwoSparesAMinute() {
    SpareThreads spares = new SpareThreads(2);

    assertThat(
            IntStream.of(0, 0, 30, 30, 30, 59, 61, 62, 63, 64, 65)
                .mapToObj(second -> spares.take(Instant.ofEpochSecond(second))))
        .containsExactly(true, true, true, true, false, false, true, true, true, true, false);
  }
}
