package io.cobrastreams.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.consensus.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RivalsTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1, 1e9})
  void ewaFindsTheWeightsThatCancelOppositeErrorsAtAnyScale(double scale) {
    Rivals ewa = Rivals.exponential(machinesOffBy(scale, -3 * scale));

    assertThat(ewa.weights()).containsExactly(new double[] {0.75, 0.25}, within(0.03));
  }

  @Test
  void ewaTakesTheBestMachineAloneWhenAllErrAlike() {
    Rivals ewa = Rivals.exponential(machinesOffBy(2, 1, 3));

    assertThat(ewa.weights()).containsExactly(new double[] {0, 1, 0}, within(1e-9));
  }

  @Test
  void ewaTakesAPerfectMachine() {
    assertThat(Rivals.exponential(machinesOffBy(0, 1)).weights()).containsExactly(1, 0);
  }

  @Test
  void theConformalRadiusCountsTheNewRowAmongTheRanks() {
    double[] errors = IntStream.range(0, 20).mapToDouble(i -> 20 - i).toArray();

    assertThat(Statistics.conformalRadius(errors, 0.9)).isEqualTo(19);
    assertThat(Statistics.conformalRadius(errors, 0.999)).isEqualTo(20);
  }

  private static Matrix machinesOffBy(double... offsets) {
    double[][] outputs =
        Arrays.stream(offsets).mapToObj(o -> new double[] {o, o}).toArray(double[][]::new);
    return new Matrix(outputs, new double[2]);
  }
}
