package io.cobrastreams.training;

import io.cobrastreams.model.CobraModel;
import java.util.stream.IntStream;
import io.cobrastreams.history.LabelScan;
import java.util.List;
import io.cobrastreams.testing.Payments;
import io.cobrastreams.feature.Row;
import org.junit.jupiter.api.Test;
import io.cobrastreams.history.TimeSpec;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Payments.Payment;

/** A history of fifteen times the rows that a fit takes, with under one fraud in a hundred. */
class RareClassDrawTest {
  private static final int KNOWN = 60_000;
  private static final int DRAWN = 4000;
  private static final List<Payment> ALL = Payments.of(KNOWN + 8000, -6.3);
  private static final List<Payment> LATER = ALL.subList(KNOWN, ALL.size());
  private static final ValidatedModel FIT = fit();

  private static ValidatedModel fit() {
    TrainingSettings settings =
        Payments.settings().defaultLabel("no").machines(List.of("logistic", "ridge")).build();
    List<Row> rows = Payments.rows(ALL.subList(0, KNOWN));
    LabelSurvey survey = new LabelSurvey(settings, rows);
    TimeSpec timeline = settings.timeline().orElseThrow().withClasses(survey.label().classes());
    return new Trainer(settings)
        .validate(
            new TrainingHistory(
                survey, LabelScan.of(timeline, rows), DRAWN, StoredLabels.OF_ALL_ENTITIES),
            Progress.SILENT);
  }

  @Test
  void theFitGetsMostOfTheRareRowsAndKnowsTheirRealRate() {
    long frauds = ALL.stream().limit(KNOWN).filter(Payment::fraud).count();

    assertThat(FIT.rows()).hasSize(DRAWN);
    assertThat(FIT.rows().stream().filter(RareClassDrawTest::isFraud).count())
        .isGreaterThan(frauds * 2 / 3);
    assertThat(FIT.model().baseRates().probability("yes") * KNOWN / frauds).isBetween(0.9, 1.1);
  }

  @Test
  void probabilitiesAreTrueAsFittedAndOnceTheMatrixFollowsNewRows() {
    CobraModel stored = CobraModel.fromBytes(FIT.model().toBytes());
    CobraModel live = stored.knowing(Payments.rows(LATER));

    assertThat(Payments.overTheTruth(live.frozen(), LATER)).isBetween(0.8, 1.2);
    assertThat(Payments.overTheTruth(live, LATER)).isBetween(0.8, 1.2);
    assertThat(live.predict(LATER.get(4000).features()).calibration()).get().isNotEqualTo("fit");
  }

  @Test
  void eachMachinesOwnOpinionIsAtTheRealRateToo() {
    double truth = LATER.stream().mapToDouble(Payment::chance).sum();
    for (int machine : new int[] {0, 1}) {
      double said =
          LATER.stream()
              .map(each -> FIT.model().predict(each.features()))
              .mapToDouble(each -> each.classificationBy(machine).probability("yes"))
              .sum();
      assertThat(said / truth).isBetween(0.6, 1.5);
    }
  }

  @Test
  void theGateIsGivenAFairSample() {
    List<Row> heldOut =
        IntStream.range(0, DRAWN)
            .filter(row -> FIT.heldOut().get(row).length > 0)
            .mapToObj(FIT.rows()::get)
            .toList();

    assertThat(heldOut.stream().filter(RareClassDrawTest::isFraud).count())
        .isBetween(1L, heldOut.size() / 60L);
  }

  private static boolean isFraud(Row row) {
    return !row.isMissing(row.indexOf("fraud"));
  }
}
