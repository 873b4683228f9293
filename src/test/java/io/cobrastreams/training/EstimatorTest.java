package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Synthetic;
import io.cobrastreams.training.TrainingSettings.Combine;
import io.cobrastreams.training.TrainingSettings.Grid;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the method and each of its options do. */
class EstimatorTest {
  private static final Row FAR = Row.of(Map.of("x0", 1000, "x1", 0, "x2", 0));

  private final Synthetic train = Synthetic.curved(400, 3, 1);
  private final Synthetic test = Synthetic.curved(1000, 3, 2);
  private final TrainingSettings.Builder settings =
      TrainingSettings.forLabel("y").machines(List.of("lasso", "ridge"));

  @Test
  void thePapersEstimatorRetainsHalfOfTheRowsAndHasItsFiveMachines() {
    CobraModel model = fit(settings.preset(Preset.PAPER).machines(List.of()), train.rows());

    assertThat(model.machines()).containsExactly("lasso", "ridge", "knn", "tree", "forest");
    assertThat(model.matrix().labels()).hasSize(200);
    assertThat(test.errorOf(model)).isLessThan(0.15);
  }

  @Test
  void thePapersCalibrationTakesTheLeastRiskOfTheGrid() {
    FitReport report = fit(settings.preset(Preset.PAPER), train.rows()).report();

    double least =
        report.calibration().risks().stream()
            .flatMap(List::stream)
            .min(Double::compare)
            .orElseThrow();
    assertThat(report.error()).isCloseTo(least, within(1e-12));
  }

  @Test
  void withNoNeighborThePaperPredictsZeroAndTheDefaultTheBlend() {
    Prediction ours = fit(settings, train.rows()).predict(FAR);
    Prediction papers = fit(settings.preset(Preset.PAPER), train.rows()).predict(FAR);

    assertThat(ours.neighbors()).isZero();
    assertThat(ours.value())
        .isEqualTo(ours.blend())
        .isGreaterThan(Arrays.stream(train.y()).max().orElseThrow());
    assertThat(papers.value()).isZero();
    assertThat(papers.warnings()).contains("no training row resembles this record");
  }

  @Test
  void theConsensusMendsWhatTheMachinesGetWrong() {
    Synthetic bent = Synthetic.of(1000, 2, 1, (x, noise) -> Math.pow(x[0] + x[1], 3));

    FitReport report = fit(settings, bent.rows()).report();

    assertThat(report.error()).isLessThan(0.05 * report.machines().get(1).error());
  }

  @Test
  void aCutRetainsTheRestOfTheRows() {
    assertThat(fit(settings.cut(0.75), train.rows()).matrix().labels()).hasSize(100);
  }

  @Test
  void aRandomCutFollowsTheSeed() {
    settings.randomCut();

    assertThat(
            IntStream.range(0, 4)
                .map(s -> fit(settings.seed(s), train.rows()).matrix().labels().length))
        .doesNotHaveDuplicates();
  }

  @Test
  void severalCutsBeatOneByMeanAndByMedian() {
    double one = test.errorOf(fit(settings.preset(Preset.PAPER), train.rows()));
    double mean = test.errorOf(fit(settings.cuts(9), train.rows()));
    double median = test.errorOf(fit(settings.combine(Combine.MEDIAN), train.rows()));

    assertThat(mean).isLessThan(one).isNotEqualTo(median);
    assertThat(median).isLessThan(one);
  }

  @Test
  void theGridHasTheSpacingAndSizeAskedFor() {
    settings.gridSize(5);
    List<Double> log = fit(settings, train.rows()).report().calibration().epsilons();
    List<Double> even =
        fit(settings.grid(Grid.LINEAR), train.rows()).report().calibration().epsilons();

    assertThat(log).hasSize(5);
    assertThat(log.get(4) / log.get(3)).isCloseTo(log.get(1) / log.get(0), within(1e-9));
    assertThat(even.get(4) - even.get(3)).isCloseTo(even.get(2) - even.get(1), within(1e-9));
  }

  @Test
  void aFixedEpsilonOrQuorumIsKept() {
    assertThat(fit(settings.quorum(1), train.rows()).report().calibration().quorum()).isEqualTo(1);
    assertThat(fit(settings.epsilon(0.3), train.rows()).report().calibration().epsilon())
        .isEqualTo(0.3);
  }

  @Test
  void aColumnMachineIsItsColumnAndNoInputToTheOthers() {
    CobraModel model = fit(settings.machines(List.of("ridge", "column:X0")), train.rows());

    Prediction low = model.predict(Row.of(Map.of("x0", -0.5, "x1", 0, "x2", 0)));
    Prediction high = model.predict(Row.of(Map.of("x0", 0.5, "x1", 0, "x2", 0)));

    assertThat(high.output(1)).isEqualTo(0.5);
    assertThat(high.output(0)).isEqualTo(low.output(0));
  }

  @Test
  void theExplanationListsTheVeryNeighborsOfThePrediction() {
    CobraModel model = fit(settings.preset(Preset.PAPER).epsilon(0.2).quorum(1), train.rows());

    Prediction all = model.explain(test.rows().get(0), 1000);

    assertThat(all.closest()).hasSize(all.neighbors()).hasSizeGreaterThan(3);
    assertThat(all.closest().stream().mapToDouble(Neighbor::label).average().orElseThrow())
        .isCloseTo(all.value(), within(1e-12));
    assertThat(all.closest()).extracting(Neighbor::distance).isSorted().allMatch(d -> d <= 0.2);
    assertThat(all.closest().get(0).agreed()).containsExactly("lasso", "ridge");
    assertThat(model.explain(test.rows().get(0), 3).closest())
        .isEqualTo(all.closest().subList(0, 3));
  }

  @ParameterizedTest
  @CsvSource({"DEFAULT, 0.9", "DEFAULT, 0.5", "PAPER, 0.9"})
  void theIntervalCoversItsShare(Preset preset, double coverage) {
    CobraModel model = fit(settings.preset(preset).coverage(coverage), fanned(3000, 1).rows());

    long covered =
        fanned(4000, 2).rows().stream()
            .filter(
                row ->
                    Math.abs(model.predict(row).value() - Trainer.labelOf(row, "y"))
                        <= half(model, row))
            .count();

    assertThat(covered / 4000.0).isCloseTo(coverage, within(0.03));
  }

  @ParameterizedTest
  @EnumSource
  void theIntervalIsWiderWhereThereIsMoreNoise(Preset preset) {
    CobraModel model = fit(settings.preset(preset), fanned(3000, 1).rows());

    assertThat(half(model, Row.of(Map.of("x0", 0.8))))
        .isGreaterThan(2 * half(model, Row.of(Map.of("x0", -0.8))));
  }

  @Test
  void copiesNeitherFlatterTheErrorNorNarrowTheInterval() {
    settings.machines(List.of("ridge", "extra-trees", "knn"));
    List<Row> once = fanned(500, 1).rows();
    CobraModel plain = fit(settings, once);

    CobraModel copied = fit(settings, thrice(once));

    assertThat(copied.report().error()).isGreaterThan(0.95 * plain.report().error());
    List<Row> fresh = fanned(500, 2).rows();
    assertThat(fresh.stream().mapToDouble(row -> half(copied, row)).sum())
        .isGreaterThan(0.95 * fresh.stream().mapToDouble(row -> half(plain, row)).sum());
  }

  @Test
  void aRecordThatRecursWithItsLabelIsPredictedFromItsRepeats() {
    Synthetic data = fanned(200, 1);

    assertThat(data.errorOf(fit(settings, thrice(data.rows())))).isCloseTo(0, within(1e-12));
  }

  @Test
  void repeatsWhoseLabelsAreFreshNoiseAreNotTrusted() {
    Synthetic first = Synthetic.of(400, 1, 1, (x, noise) -> noise.nextGaussian());
    double[] otherLabels = Synthetic.of(400, 1, 2, (x, noise) -> noise.nextGaussian()).y();
    List<Row> rows = new ArrayList<>(first.rows());
    rows.addAll(new Synthetic(first.x(), otherLabels).rows());

    assertThat(first.errorOf(fit(settings, rows))).isGreaterThan(0.85);
  }

  @Test
  void thePluginOfTheManualIsFittedStoredAndLoaded() throws IOException {
    CobraModel model = fit(settings.machines(List.of("ridge", "median")), train.rows());

    Prediction prediction = CobraModel.fromBytes(model.toBytes()).predict(FAR);

    assertThat(prediction.output(1)).isEqualTo(Arrays.stream(train.y()).sorted().toArray()[200]);
    String source =
        Files.readString(Path.of("src/test/java/io/cobrastreams/training/MedianPlugin.java"));
    assertThat(Files.readString(Path.of("docs/java-api.md")))
        .contains(source.substring(source.indexOf("/**")));
  }

  @Test
  void settingsOutOfRangeAreRefusedByName() {
    assertThatThrownBy(() -> settings.machines(List.of("forrest")))
        .hasMessageContaining("mean forest?");
    assertThatThrownBy(
            () -> settings.machines(IntStream.range(0, 33).mapToObj(i -> "column:" + i).toList()))
        .hasMessageContaining("limit of 32");
    assertThatThrownBy(() -> settings.epsilon(Double.NaN)).hasMessageStartingWith("epsilon");
    assertThatThrownBy(() -> settings.quorum(3).build()).hasMessageStartingWith("quorum");
  }

  /** A line whose noise grows with its one feature. */
  private static Synthetic fanned(int rows, long seed) {
    return Synthetic.of(
        rows, 1, seed, (x, noise) -> 10 * x[0] + (1.1 + x[0]) * noise.nextGaussian());
  }

  private static List<Row> thrice(List<Row> rows) {
    return rows.stream().flatMap(row -> List.of(row, row, row).stream()).toList();
  }

  private static double half(CobraModel model, Row row) {
    Prediction prediction = model.predict(row);
    return prediction.upper() - prediction.value();
  }

  private static CobraModel fit(TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }
}
