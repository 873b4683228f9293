package io.cobrastreams.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RestartBudgetTest {
  @Test
  void eachThreadHasTwoSparesUntilAMinutePassesWithoutAFault() {
    RestartBudget spares = new RestartBudget(2);

    assertThat(
            IntStream.of(0, 0, 45, 45, 90, 135, 196, 197, 198, 199, 200)
                .mapToObj(second -> spares.take(Instant.ofEpochSecond(second))))
        .containsExactly(true, true, true, true, false, false, true, true, true, true, false);
  }
}
