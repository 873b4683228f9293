package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.activity.Sightings;
import io.cobrastreams.explanation.Importance;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Payments;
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
  private static final List<Row> ROWS = Payments.rows(1);
  private static final int FITTED = 3 * ROWS.size() / 4;
  private static final CobraModel MODEL = fit(Payments.settings(), ROWS);
  private static final Instant LATER = Payments.START.plus(Duration.ofDays(Payments.DAYS + 1));

  @TempDir private Path folder;

  @Test
  void aBurstRaisesItsCardsRiskThoughNoneOfItHasALabel() {
    List<Row> burst = Payments.burst(LATER, 7, 999, 50);
    CobraModel live = CobraModel.fromBytes(MODEL.toBytes()).knowing(burst);

    assertThat(Payments.risk(live.predict(burst.get(0)))).isLessThan(0.2);
    assertThat(burst.subList(4, 50)).allMatch(row -> Payments.risk(live.predict(row)) > 0.7);
    assertThat(MODEL.importance().stream().limit(4).map(Importance::column))
        .anyMatch(name -> name.startsWith("terminal: share of fraud=yes"))
        .anyMatch(name -> name.matches("\\w+: (records|time since|gap|sum).*"));
  }

  @Test
  void aFurtherKeyTakesAGoodPartOffTheLoss() {
    assertThat(loss(MODEL, ROWS))
        .isLessThan(0.85 * loss(fit(Payments.settings().by(List.of()), ROWS), ROWS));
  }

  @Test
  void noLaterRecordAndNoLabelInsideItsDelayChangesAPrediction() {
    Random random = new Random(1);
    CobraModel all = MODEL.knowing(ROWS);
    for (int trial = 0; trial < 25; trial++) {
      Row record = ROWS.get(random.nextInt(FITTED + 200, ROWS.size()));
      Instant now = Payments.time(record);
      List<Row> changed = new ArrayList<>();
      for (Row row : ROWS) {
        Instant time = Payments.time(row);
        if (!time.plus(Duration.ofDays(1)).isAfter(now)) {
          changed.add(row);
        } else if (time.isBefore(now)) {
          changed.add(
              random.nextBoolean()
                  ? Payments.with(row, "fraud", null)
                  : Payments.labelled(row, !Payments.isFraud(row)));
        }
      }
      for (int second = 0; second < 5; second++) {
        changed.add(Payments.with(record, "at", now.plusSeconds(second).toString()));
      }
      Collections.shuffle(changed, random);

      assertThat(outputs(MODEL.knowing(changed), record)).isEqualTo(outputs(all, record));
    }
  }

  @Test
  void aRecordThatComesAgainWithItsLabelAndMoreColumnsCountsOnce() {
    List<Row> burst = Payments.burst(LATER, 7, 3, 3);
    List<Row> twice = new ArrayList<>(burst);
    burst.forEach(
        row -> twice.add(Payments.labelled(Payments.with(row, "checked by", "rule 7"), true)));
    double[] once = outputs(MODEL.knowing(burst), burst.get(2));

    assertThat(outputs(MODEL.knowing(twice), burst.get(2)))
        .isEqualTo(once)
        .isNotEqualTo(outputs(MODEL, burst.get(2)));
  }

  @Test
  void aRecordOfAStreamOfYourOwnSeesTheOnesBeforeIt() {
    List<Row> burst = Payments.burst(LATER, 7, 3, 6);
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
    List<Row> rows = Payments.rows(seed);
    List<Boolean> labels = new ArrayList<>(rows.stream().map(Payments::isFraud).toList());
    Collections.shuffle(labels, new Random(seed));
    Iterator<Boolean> next = labels.iterator();
    List<Row> shuffled = rows.stream().map(row -> Payments.labelled(row, next.next())).toList();
    double rate =
        later(shuffled).stream().filter(Payments::isFraud).count()
            / (double) later(shuffled).size();

    assertThat(
            loss(fit(Payments.settings(), shuffled), shuffled)
                / -(rate * Math.log(rate) + (1 - rate) * Math.log(1 - rate)))
        .isBetween(0.995, 1.03);
  }

  @Test
  void aKeyOfRandomValuesDoesNoHarm() {
    Random random = new Random(4);
    double with = 0;
    double without = 0;
    for (long seed = 1; seed <= 3; seed++) {
      List<Row> rows = Payments.rows(seed);
      List<Row> noisy =
          rows.stream().map(row -> Payments.with(row, "till", "k" + random.nextInt(200))).toList();
      with += loss(fit(Payments.settings().by(List.of("terminal", "till")), noisy), noisy);
      without += loss(fit(Payments.settings(), rows), rows);
    }

    assertThat(with / without).isLessThan(1.03);
  }

  @Test
  void rowsWithNoLabelAreActivityAndNoFaultOnDiskAsInTheHeap() {
    Random random = new Random(5);
    List<Row> rows =
        new ArrayList<>(
            ROWS.stream()
                .map(row -> random.nextBoolean() ? row : Payments.with(row, "fraud", ""))
                .toList());
    TrainingSettings settings = Payments.settings().build();
    CobraModel inHeap = new Trainer(settings).train(rows);
    Collections.shuffle(rows, random);

    try (SortedRows sorted = new SortedRows(settings, rows, folder, Progress.SILENT, any -> {})) {
      assertThat(new Trainer(settings).validate(sorted, Progress.SILENT).model().toBytes())
          .isEqualTo(inHeap.toBytes());
    }
    assertThat(inHeap.report().warnings()).noneMatch(warning -> warning.contains("skipped"));
    // Had the fit counted only the labelled half, it would take the third for a fraud.
    List<Row> burst = Payments.burst(LATER, 7, 999, 6);
    assertThat(Payments.risk(inHeap.knowing(burst).predict(burst.get(1)))).isLessThan(0.3);
    assertThat(Payments.risk(inHeap.knowing(burst).predict(burst.get(5)))).isGreaterThan(0.7);
  }

  @Test
  void aPairOfColumnsIsAKeyAndAMisspeltOneIsNamed() {
    CobraModel paired = fit(Payments.settings().by(List.of("card,terminal")), ROWS);

    assertThat(paired.countsActivity()).isTrue();
    assertThatThrownBy(() -> fit(Payments.settings().by(List.of("card,termnal")), ROWS))
        .hasMessage("No row has the column \"termnal\" for --by. Did you mean \"terminal\"?");
    assertThatThrownBy(() -> Payments.settings().by(List.of("Card")).build())
        .hasMessageContaining("another key than entity");
    assertThatThrownBy(() -> Payments.settings().by(List.of("fraud")))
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
                    Math.abs((Payments.isFraud(row) ? 0 : 1) - Payments.risk(live.predict(row)))))
        .average()
        .orElseThrow();
  }

  private static double[] outputs(CobraModel model, Row row) {
    Prediction prediction = model.predict(row);
    return new double[] {Payments.risk(prediction), prediction.neighbors()};
  }
}
