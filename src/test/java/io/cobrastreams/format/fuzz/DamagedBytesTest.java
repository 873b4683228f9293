package io.cobrastreams.format.fuzz;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DamagedBytesTest {
  private static final int TRIALS = Integer.getInteger("cobra.damage.trials", 4_000);

  // As Avro reads them, the largest int and long: lengths that no reader should believe.
  private static final List<byte[]> HUGE =
      List.of(
          HexFormat.of().parseHex("e0ffffff0f"), HexFormat.of().parseHex("feffffffffffffffff01"));

  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource
  @Timeout(value = 300, threadMode = ThreadMode.SEPARATE_THREAD)
  void damagedInputGivesAValueOrAClearRefusal(Target target) throws IOException {
    List<byte[]> seeds = target.seeds();
    for (int trial = 0; trial < TRIALS; trial++) {
      byte[] bytes = damage(seeds.get(trial % seeds.size()), 1 + random.nextInt(3));

      assertThatCode(() -> target.read(bytes)).as("trial %s", trial).doesNotThrowAnyException();
    }
  }

  private byte[] damage(byte[] bytes, int times) {
    if (times == 0 || bytes.length == 0) {
      return bytes;
    }
    int at = random.nextInt(bytes.length);
    int end = Math.min(bytes.length, at + random.nextInt(16));
    byte[] damaged =
        switch (random.nextInt(6)) {
          case 0 -> splice(bytes, at, bytes.length);
          case 1 -> splice(bytes, at, end);
          case 2 -> splice(bytes, at, at, Arrays.copyOfRange(bytes, at, end));
          case 3 -> splice(bytes, at, at + 1, HUGE.get(random.nextInt(HUGE.size())));
          case 4 -> splice(bytes, at, at + 1, (byte) (bytes[at] ^ (1 << random.nextInt(8))));
          default -> splice(bytes, at, at + 1, (byte) random.nextInt(256));
        };
    return damage(damaged, times - 1);
  }

  private static byte[] splice(byte[] bytes, int from, int to, byte... inserted) {
    byte[] spliced = Arrays.copyOf(bytes, bytes.length - (to - from) + inserted.length);
    System.arraycopy(inserted, 0, spliced, from, inserted.length);
    System.arraycopy(bytes, to, spliced, from + inserted.length, bytes.length - to);
    return spliced;
  }
}
