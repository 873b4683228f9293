package io.cobrastreams.topology.training;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MaturityTest {
  private static final long HOUR = 3_600_000;

  @Test
  void aLabelIsFinalOnceARowHasComeThatLiesADelayAfterItInWhateverOrderTheyAreRead() {
    List<Integer> hours = new ArrayList<>(IntStream.range(0, 100).boxed().toList());
    Collections.shuffle(hours, new Random(1));
    Maturity maturity = new Maturity(64 * HOUR);
    hours.forEach(hour -> maturity.note(hour * HOUR, 1000 + hour));
    maturity.note(70 * HOUR, 5000); // a positive label, which corrects its default

    assertThat(IntStream.range(0, 36))
        .allMatch(hour -> maturity.of(hour * HOUR).equals(OptionalLong.of(1064 + hour)));
    assertThat(maturity.of(36 * HOUR)).isEmpty();
  }
}
