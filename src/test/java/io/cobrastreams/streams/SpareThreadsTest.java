package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpareThreadsTest {
  @Test
  void eachThreadHasTwoSparesUntilAMinutePassesWithoutAFault() {
    SpareThreads spares = new SpareThreads(2);

    assertThat(
            IntStream.of(0, 0, 45, 45, 90, 135, 196, 197, 198, 199, 200)
                .mapToObj(second -> spares.take(Instant.ofEpochSecond(second))))
        .containsExactly(true, true, true, true, false, false, true, true, true, true, false);
  }
}
