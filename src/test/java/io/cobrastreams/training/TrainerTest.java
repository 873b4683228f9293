package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Synthetic;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Training on rows as they really come. */
class TrainerTest {
  private final Synthetic train = Synthetic.curved(150, 3, 1);
  private final Synthetic test = Synthetic.curved(400, 3, 2);
  private final TrainingSettings.Builder settings = TrainingSettings.forLabel("y");

  @ParameterizedTest
  @EnumSource
  void neitherRowOrderNorThreadsChangeTheModel(Preset preset) {
    List<Row> sorted = new ArrayList<>(train.rows());
    sorted.sort(Comparator.comparingDouble(row -> Trainer.labelOf(row, "y")));
    settings.preset(preset).threads(1);
    byte[] first = fit(train.rows()).toBytes();

    settings.threads(4);

    assertThat(fit(sorted).toBytes()).isEqualTo(first);
  }

  @Test
  void anotherSeedGivesAnotherModel() {
    String first = quickFit(train.rows()).version();

    settings.seed(2);

    assertThat(quickFit(train.rows()).version()).isNotEqualTo(first);
  }

  @Test
  void tinyFeaturesAndHugeLabelsCostNoAccuracy() {
    CobraModel odd = fit(train.inOtherUnits(1e-9, 1e9).rows());

    assertThat(test.inOtherUnits(1e-9, 1e9).errorOf(odd))
        .isCloseTo(test.errorOf(fit(train.rows())), withinPercentage(10));
  }

  @ParameterizedTest
  @EnumSource
  void degenerateRowsTrainWithEveryMachine(Preset preset) {
    for (long seed = 0; seed < 3; seed++) {
      settings.preset(preset).seed(seed);
      Synthetic odd = Synthetic.curved(30, 40, seed);
      for (double[] x : odd.x()) {
        x[3] = 7;
        x[4] = 2 * x[0];
        x[5] = x == odd.x()[17] ? 1 : 0;
      }

      CobraModel model = fit(odd.rows());

      assertThat(model.report().failedMachines()).isEmpty();
      assertThat(odd.errorOf(model)).isFinite();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aConstantLabelIsPredictedExactly(Preset preset) {
    settings.preset(preset);

    Prediction prediction =
        fit(Synthetic.of(40, 3, 1, (x, n) -> 4).rows()).predict(test.rows().get(0));

    assertThat(List.of(prediction.lower(), prediction.value(), prediction.upper()))
        .allSatisfy(number -> assertThat(number).isCloseTo(4, within(1e-12)));
  }

  @Test
  void aFarRecordGetsAFinitePredictionAndAWarning() {
    Prediction far = fit(train.rows()).predict(Row.of(Map.of("x0", 1e300, "x1", -1e300, "x2", 0)));

    assertThat(List.of(far.lower(), far.value(), far.upper())).allMatch(Double::isFinite);
    assertThat(far.warnings()).anyMatch(warning -> warning.contains("\"x0\""));
  }

  @Test
  void rowsWithoutAUsableLabelAreSkippedAndCounted() {
    List<Row> rows = new ArrayList<>(train.rows());
    rows.add(Row.of(Map.of("x0", 1)));
    rows.add(Row.of(Map.of("x0", 1, "y", "high")));
    rows.add(Row.of(Map.of("x0", 1, "y", "Infinity")));

    CobraModel model = quickFit(rows);

    assertThat(model.report().rows()).isEqualTo(150);
    assertThat(model.report().skippedRows()).isEqualTo(3);
    assertThat(model.report().warnings())
        .singleElement()
        .asString()
        .startsWith("3 rows were skipped");
  }

  @Test
  void tooFewRowsAreRefusedWithTheCountNeeded() {
    assertThatThrownBy(() -> fit(train.rows().subList(0, 29)))
        .isInstanceOf(CobraException.class)
        .hasMessageContainingAll("at least 30", "29");
  }

  @Test
  void aMisspeltLabelIsRefusedWithTheNearestColumn() {
    Trainer trainer = new Trainer(TrainingSettings.forLabel("xx2").build());

    assertThatThrownBy(() -> trainer.train(train.rows()))
        .hasMessageEndingWith("Did you mean \"x2\"?");
  }

  @Test
  void theOthersCarryOnWhenOneMachineFails() {
    settings.machines(List.of("lasso", "brittle", "ridge")).quorum(3);

    CobraModel model = fit(train.rows());

    assertThat(model.machines()).containsExactly("lasso", "ridge");
    assertThat(model.report().failedMachines()).isEqualTo(Map.of("brittle", "a label is negative"));
    assertThat(test.errorOf(model)).isLessThan(0.3);
  }

  @Test
  void aFitWithNoMachineLeftSaysWhy() {
    settings.machines(List.of("brittle"));

    assertThatThrownBy(() -> fit(train.rows()))
        .isInstanceOf(CobraException.class)
        .hasMessageContaining("a label is negative");
  }

  @Test
  void aMachineThatFailsOnOneRecordDoesNotCostTheRecord() {
    settings.machines(List.of("ridge", "brittle"));
    CobraModel model = fit(train.inOtherUnits(1, 10).rows());

    for (int x0 : new int[] {9, -9}) {
      Prediction prediction = model.predict(Row.of(Map.of("x0", x0, "x1", 0, "x2", 0)));

      assertThat(prediction.value()).isFinite();
      assertThat(prediction.warnings()).anyMatch(warning -> warning.contains("\"brittle\""));
    }
  }

  @Test
  void aSampleTooLargeForTheHeapIsCutWithAWarningWhateverItsOrder() {
    Trainer cramped = new Trainer(settings.machines(List.of("ridge")).build(), 100_000);
    List<Row> backwards = new ArrayList<>(train.rows());
    Collections.reverse(backwards);

    CobraModel model = cramped.train(train.rows());

    assertThat(model.report().rows()).isBetween(30, 149);
    assertThat(model.report().warnings()).singleElement().asString().contains("heap", "-Xmx");
    assertThat(cramped.train(backwards).toBytes()).isEqualTo(model.toBytes());
  }

  @Test
  void progressCountsUpToItsTotal() {
    List<Integer> remaining = new ArrayList<>();

    new Trainer(settings.machines(List.of("ridge")).build())
        .train(train.rows(), (step, done, total) -> remaining.add(total - done));

    assertThat(remaining).containsExactly(6, 5, 4, 3, 2, 1, 0);
  }

  @Test
  void anInterruptCancelsTheFit() {
    Thread caller = Thread.currentThread();
    Trainer trainer = new Trainer(settings.build());

    assertThatThrownBy(
            () -> trainer.train(train.rows(), (step, done, total) -> interruptOnce(caller, done)))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  private static void interruptOnce(Thread thread, int done) {
    if (done == 1) {
      thread.interrupt();
    }
  }

  private CobraModel quickFit(List<Row> rows) {
    settings.machines(List.of("lasso", "ridge"));
    return fit(rows);
  }

  private CobraModel fit(List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }
}
