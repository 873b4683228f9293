package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.consensus.Matrix;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

class MachineCostsTest {
  private static final List<String> BOTH = List.of("ridge", "extra-trees");
  private static final double[] LABELS = {1, 2, 3, 4};
  private static final double[] RIDGE = {2, 1, 4, 3};
  private static final double[] NO_HELP = {3, 0, 5, 2};

  @Test
  void extraTreesServeOnlyWhereTheyImproveTheBlend() {
    assertThat(serving(settings(), LABELS)).isEqualTo(BOTH);
    assertThat(serving(settings(), NO_HELP)).containsExactly("ridge");
  }

  @Test
  void eachCostlyMachineIsJudgedBesideThoseThatAreLeft() {
    List<String> all = List.of("ridge", "kernel", "knn", "extra-trees");
    // Either of two machines halves the error, and both do no more.
    ToDoubleFunction<List<String>> error =
        names -> names.contains("kernel") || names.contains("knn") ? 1 : 2;

    assertThat(MachineCosts.worthServing(all, settings().build(), error))
        .containsExactly("ridge", "kernel");
  }

  @Test
  void theyStayWhenTheUserNamesThemOrFixesTheRule() {
    assertThat(serving(settings().machines(BOTH), NO_HELP)).isEqualTo(BOTH);
    assertThat(serving(settings().quorum(2), NO_HELP)).isEqualTo(BOTH);
    assertThat(serving(settings().epsilon(1), NO_HELP)).isEqualTo(BOTH);
  }

  private static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("y");
  }

  private static List<String> serving(TrainingSettings.Builder settings, double[] trees) {
    Map<String, double[]> outputs = Map.of("ridge", RIDGE, "extra-trees", trees);
    return MachineCosts.worthServing(
        BOTH,
        settings.build(),
        names ->
            CalibratedCut.blendError(
                new Matrix(names.stream().map(outputs::get).toArray(double[][]::new), LABELS)));
  }
}
