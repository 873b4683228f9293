package io.cobrastreams.format.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DecimalsTest {
  private static final int TRIES = Integer.getInteger("cobra.tries", 300_000);

  private final SplittableRandom random = new SplittableRandom(1);
  private final ByteWriter out = new ByteWriter();

  @Test
  void anyDoubleGetsJacksonsDigits() {
    assertSpeltAlike(random.doubles(TRIES, -9, 25).map(power -> Math.pow(2, power)));
  }

  @Test
  void soDoShortDecimals() {
    assertSpeltAlike(
        random
            .ints(TRIES, 1, 100_000_000)
            .mapToDouble(digits -> digits / Math.pow(10, random.nextInt(11))));
  }

  @Test
  void soDoFractionsOfFewBitsWhichLieHalfwayBetweenDecimals() {
    assertSpeltAlike(
        random
            .longs(TRIES, 1, 1L << 36)
            .mapToDouble(
                bits -> Math.scalb((double) (bits >> random.nextInt(30)), -random.nextInt(34))));
  }

  @Test
  void soDoPowersOfTwoAndTen() {
    assertSpeltAlike(
        IntStream.range(-12, 30)
            .boxed()
            .flatMapToDouble(power -> DoubleStream.of(Math.pow(2, power), Math.pow(10, power))));
  }

  private void assertSpeltAlike(DoubleStream values) {
    assertThat(
            values
                .flatMap(value -> DoubleStream.of(value, Math.nextUp(value), -Math.nextDown(value)))
                .filter(
                    value ->
                        !NumberOutput.toString(value, true)
                            .equals(new String(out.jsonDouble(value).take(), US_ASCII)))
                .limit(5))
        .isEmpty();
  }
}
