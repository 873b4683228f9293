package io.cobrastreams.feature.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PlainIsoTest {
  /** A leading space takes a text past the quick reading, to the patterns. */
  @Property(tries = 2000, seed = "1")
  void theQuickReadingAgreesWithThePatterns(
      @ForAll long seed,
      @ForAll @IntRange(min = 10, max = 30) int length,
      @ForAll boolean utc,
      @ForAll boolean spaced) {
    Random random = new Random(seed);
    String whole =
        "2024-%02d-%02d%s%02d:%02d:%02d.%010d"
            .formatted(
                1 + random.nextInt(12),
                1 + random.nextInt(31),
                spaced ? " " : "T",
                random.nextInt(26),
                random.nextInt(61),
                random.nextInt(61),
                random.nextInt(Integer.MAX_VALUE));
    String text = whole.substring(0, length) + (utc ? "Z" : "");

    assertThat(WrittenTime.of(text)).isEqualTo(WrittenTime.of(" " + text));
  }
}
