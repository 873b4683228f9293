package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.activity.Sightings;
import io.cobrastreams.explanation.Importance;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.CardPayments;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ActivityTest {
  private static final List<Row> ROWS = CardPayments.rows(1);
  private static final int FITTED = 3 * ROWS.size() / 4;
  private static final CobraModel MODEL = fit(CardPayments.settings(), ROWS);
  private static final Instant LATER =
      CardPayments.START.plus(Duration.ofDays(CardPayments.DAYS + 1));

  @TempDir private Path folder;

  @Test
  void aBurstRaisesItsCardsRiskThoughNoneOfItHasALabel() {
    List<Row> burst = CardPayments.burst(LATER, 7, 999, 50);
    CobraModel live = CobraModel.fromBytes(MODEL.toBytes()).knowing(burst);

    assertThat(CardPayments.risk(live.predict(burst.get(0)))).isLessThan(0.2);
    assertThat(burst.subList(4, 50)).allMatch(row -> CardPayments.risk(live.predict(row)) > 0.7);
    assertThat(MODEL.importance().stream().limit(4).map(Importance::column))
        .anyMatch(name -> name.startsWith("terminal: share of fraud=yes"))
        .anyMatch(name -> name.matches("\\w+: (records|time since|gap|sum).*"));
  }

  @Test
  void aFurtherKeyTakesAGoodPartOffTheLoss() {
    assertThat(loss(MODEL, ROWS))
        .isLessThan(0.85 * loss(fit(CardPayments.settings().by(List.of()), ROWS), ROWS));
  }

  @Test
  void noLaterRecordAndNoLabelInsideItsDelayChangesAPrediction() {
    Random random = new Random(1);
    CobraModel all = MODEL.knowing(ROWS);
    for (int trial = 0; trial < 25; trial++) {
      Row record = ROWS.get(random.nextInt(FITTED + 200, ROWS.size()));
      Instant now = CardPayments.time(record);
      List<Row> changed = new ArrayList<>();
      for (Row row : ROWS) {
        Instant time = CardPayments.time(row);
        if (!time.plus(Duration.ofDays(1)).isAfter(now)) {
          changed.add(row);
        } else if (time.isBefore(now)) {
          changed.add(
              random.nextBoolean()
                  ? CardPayments.with(row, "fraud", null)
                  : CardPayments.labelled(row, !CardPayments.isFraud(row)));
        }
      }
      for (int second = 0; second < 5; second++) {
        changed.add(CardPayments.with(record, "at", now.plusSeconds(second).toString()));
      }
      Collections.shuffle(changed, random);

      assertThat(outputs(MODEL.knowing(changed), record)).isEqualTo(outputs(all, record));
    }
  }

  @Test
  void aRecordThatComesAgainWithItsLabelAndMoreColumnsCountsOnce() {
    List<Row> burst = CardPayments.burst(LATER, 7, 3, 3);
    List<Row> twice = new ArrayList<>(burst);
    burst.forEach(
        row ->
            twice.add(CardPayments.labelled(CardPayments.with(row, "checked by", "rule 7"), true)));
    double[] once = outputs(MODEL.knowing(burst), burst.get(2));

    assertThat(outputs(MODEL.knowing(twice), burst.get(2)))
        .isEqualTo(once)
        .isNotEqualTo(outputs(MODEL, burst.get(2)));
  }

  @Test
  void aRecordOfAStreamOfYourOwnSeesTheOnesBeforeIt() {
    List<Row> burst = CardPayments.burst(LATER, 7, 3, 6);
    Sightings seen = new Sightings();

    assertThat(burst)
        .allSatisfy(
            row ->
                assertThat(outputs(MODEL.scoredBy(MODEL.scorer().noting(row, seen)), row))
                    .isEqualTo(outputs(MODEL.knowing(burst), row)));
  }

  @ParameterizedTest
  @ValueSource(longs = {2, 3})
  void shuffledLabelsShowNoSkill(long seed) {
    List<Row> rows = CardPayments.rows(seed);
    List<Boolean> labels = new ArrayList<>(rows.stream().map(CardPayments::isFraud).toList());
    Collections.shuffle(labels, new Random(seed));
    Iterator<Boolean> next = labels.iterator();
    List<Row> shuffled = rows.stream().map(row -> CardPayments.labelled(row, next.next())).toList();
    double rate =
        later(shuffled).stream().filter(CardPayments::isFraud).count()
            / (double) later(shuffled).size();

    assertThat(
            loss(fit(CardPayments.settings(), shuffled), shuffled)
                / -(rate * Math.log(rate) + (1 - rate) * Math.log(1 - rate)))
        .isBetween(0.995, 1.03);
  }

  @Test
  void aKeyOfRandomValuesDoesNoHarm() {
    Random random = new Random(4);
    double with = 0;
    double without = 0;
    for (long seed = 1; seed <= 3; seed++) {
      List<Row> rows = CardPayments.rows(seed);
      List<Row> noisy =
          rows.stream()
              .map(row -> CardPayments.with(row, "till", "k" + random.nextInt(200)))
              .toList();
      with += loss(fit(CardPayments.settings().by(List.of("terminal", "till")), noisy), noisy);
      without += loss(fit(CardPayments.settings(), rows), rows);
    }

    assertThat(with / without).isLessThan(1.03);
  }

  @Test
  void rowsWithNoLabelAreActivityAndNoFaultOnDiskAsInTheHeap() {
    Random random = new Random(5);
    List<Row> rows =
        new ArrayList<>(
            ROWS.stream()
                .map(row -> random.nextBoolean() ? row : CardPayments.with(row, "fraud", ""))
                .toList());
    TrainingSettings settings = CardPayments.settings().build();
    CobraModel inHeap = CobraModel.fromBytes(new Trainer(settings).train(rows).toBytes());
    Collections.shuffle(rows, random);

    try (SortedRows sorted = new SortedRows(settings, rows, folder, Progress.SILENT, any -> {})) {
      assertThat(new Trainer(settings).validate(sorted, Progress.SILENT).model().toBytes())
          .isEqualTo(inHeap.toBytes());
    }
    assertThat(inHeap.report().warnings()).noneMatch(warning -> warning.contains("skipped"));
    // Had the fit counted only the labelled half, it would take the third for a fraud.
    List<Row> burst = CardPayments.burst(LATER, 7, 999, 6);
    assertThat(CardPayments.risk(inHeap.knowing(burst).predict(burst.get(1)))).isLessThan(0.3);
    assertThat(CardPayments.risk(inHeap.knowing(burst).predict(burst.get(5)))).isGreaterThan(0.7);
  }

  @Test
  void aPairOfColumnsIsAKeyAndAMisspeltOneIsNamed() {
    CobraModel paired = fit(CardPayments.settings().by(List.of("card,terminal")), ROWS);

    assertThat(paired.countsActivity()).isTrue();
    assertThatThrownBy(() -> fit(CardPayments.settings().by(List.of("card,termnal")), ROWS))
        .hasMessage("No row has the column \"termnal\" for --by. Did you mean \"terminal\"?");
    assertThatThrownBy(() -> CardPayments.settings().by(List.of("Card")).build())
        .hasMessageContaining("another key than entity");
    assertThatThrownBy(() -> CardPayments.settings().by(List.of("fraud")))
        .hasMessageContaining("other than the label");
    assertThatThrownBy(() -> TrainingSettings.forLabel("y").by(List.of("a")).build())
        .hasMessageContaining("--time");
  }

  private static CobraModel fit(TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(rows.subList(0, 3 * rows.size() / 4));
  }

  private static List<Row> later(List<Row> rows) {
    return rows.subList(3 * rows.size() / 4, rows.size());
  }

  private static double loss(CobraModel model, List<Row> rows) {
    CobraModel live = model.knowing(rows);
    return later(rows).stream()
        .mapToDouble(
            row ->
                -Math.log(
                    Math.abs(
                        (CardPayments.isFraud(row) ? 0 : 1)
                            - CardPayments.risk(live.predict(row)))))
        .average()
        .orElseThrow();
  }

  private static double[] outputs(CobraModel model, Row row) {
    Prediction prediction = model.predict(row);
    return new double[] {CardPayments.risk(prediction), prediction.neighbors()};
  }
}
