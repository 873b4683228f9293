package io.cobrastreams.consensus;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

class BlendFallbackTest {
  private final Random random = new Random(1);

  @Test
  void aLesserMachineThatGoesAstrayIsDrawnInAndTwoCampsAreNot() {
    Blend blend = new Blend(new double[] {0.45, 0.4, 0.15}, 1);

    assertThat(blend.of(new double[] {10, 10, 1000})).isCloseTo(10.15, Offset.offset(1e-9));
    assertThat(blend.of(new double[] {10, 110, 10})).isCloseTo(50, Offset.offset(1e-9));
  }

  @Test
  void whereMixingShowsNoGainMostWeightGoesToTheBestMachine() {
    double[] shared = DoubleStream.generate(random::nextGaussian).limit(60).toArray();
    Matrix alike =
        new Matrix(
            new double[][] {shared, Arrays.stream(shared).map(miss -> 1.02 * miss).toArray()},
            new double[60]);

    assertThat(Window.of(alike, new Blend(new double[] {0.5, 0.5}), false).blend().weights()[0])
        .isGreaterThan(0.75);
    assertThat(Window.of(alike, new Blend(new double[] {0.5, 0.5}), true).blend().weights()[0])
        .isLessThan(0.75);
  }

  @Test
  void aMachineThatHasBrokenDownLosesTheWeightThatItHad() {
    double[] good = DoubleStream.generate(random::nextGaussian).limit(200).toArray();
    double[] broken = DoubleStream.generate(() -> 50 + random.nextGaussian()).limit(200).toArray();

    assertThat(
            Window.of(
                    new Matrix(new double[][] {good, broken}, new double[200]),
                    new Blend(new double[] {0, 1}),
                    false)
                .blend()
                .weights())
        .containsExactly(1, 0);
  }

  @Test
  void largeEntitiesCannotHideThatSmallOnesDoWorseThanAMachine() {
    List<String> entities = IntStream.range(0, 600).mapToObj(row -> "shop " + row % 3).toList();
    double[] sizes = IntStream.range(0, 600).mapToDouble(row -> Math.pow(100, row % 3)).toArray();
    double[] machine =
        Arrays.stream(sizes).map(size -> size * size * random.nextDouble()).toArray();
    double[] ours =
        IntStream.range(0, 600)
            .mapToDouble(row -> machine[row] * (row % 3 == 0 ? 3 : 0.9))
            .toArray();
    List<Standing> standings = Standing.of(entities, sizes, sizes, ours, Map.of("ridge", machine));

    assertThat(standings)
        .extracting(each -> each.loss().isClearlyWorse())
        .containsExactly(false, true, true);
    assertThat(Standing.warning(standings).orElseThrow())
        .contains("smallest labels is 3.000 times", "--machines ridge");
  }
}
