package io.cobrastreams.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.training.Trainer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveMatrixTest {
  private static final int METERS = 4;
  private static final int FITTED_HOURS = 300;
  private static final List<Row> ROWS = Meters.readings(METERS, 700, 1);
  private static final List<Row> LATER = ROWS.subList(METERS * FITTED_HOURS, ROWS.size());
  private static final CobraModel MODEL =
      new Trainer(Meters.settings().build()).train(ROWS.subList(0, METERS * FITTED_HOURS));

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void noLabelLaterThanTheDelayAllowsChangesAPrediction(long seed) {
    Random random = new Random(seed);
    Row record = ROWS.get(random.nextInt(ROWS.size()));
    int lastKnown = Meters.hourOf(record) - 3;
    UnaryOperator<Row> scramble = row -> Meters.relabelled(row, 100 * random.nextGaussian());
    List<Row> future = changed(ROWS, row -> Meters.hourOf(row) > lastKnown, scramble);
    List<Row> border = changed(ROWS, row -> Meters.hourOf(row) == lastKnown, scramble);

    List<Object> honest = all(MODEL.knowing(ROWS).predict(record));

    assertThat(all(MODEL.knowing(future).predict(scramble.apply(record)))).isEqualTo(honest);
    assertThat(all(MODEL.knowing(border).predict(record))).isNotEqualTo(honest);
  }

  @Test
  void labelsThatComeLateAndOutOfOrderEndInTheSameBitsAsAFile() {
    History history = MODEL.newHistory(History.ROWS_KEPT);
    CobraModel live = MODEL.scoredBy(MODEL.scorer().withLiveHistory(history, null));
    Random random = new Random(1);
    List<Row> shuffled = new ArrayList<>(LATER);
    Collections.shuffle(shuffled, random);
    List<Row> probes = List.of(LATER.get(300), LATER.get(900), LATER.get(1599));

    for (int sent = 0; sent < shuffled.size(); sent++) {
      Row row = shuffled.get(sent);
      history.put(history.timeline().written(row, 1).asNumber(), () -> row);
      if (sent % 150 == 0) {
        live.predict(probes.get(random.nextInt(3)));
      }
    }

    CobraModel file = CobraModel.fromBytes(MODEL.toBytes()).knowing(ROWS);
    probes.forEach(
        probe -> assertThat(all(live.predict(probe))).isEqualTo(all(file.predict(probe))));
  }

  @Test
  void aCorrectionCountsThoughOnlyOlderRecordsWereScoredSinceTheLast() {
    History history = MODEL.newHistory(History.ROWS_KEPT);
    CobraModel live = MODEL.scoredBy(MODEL.scorer().withLiveHistory(history, null));
    Consumer<Row> send =
        row -> history.put(history.timeline().written(row, 1).asNumber(), () -> row);
    List<Row> corrected = correctedAt(1400, 1000);
    Row newest = LATER.get(1599);

    LATER.forEach(send);
    live.predict(newest);
    send.accept(corrected.get(1400));
    live.predict(LATER.get(300));
    send.accept(corrected.get(1000));

    assertThat(all(live.predict(newest))).isEqualTo(all(MODEL.knowing(corrected).predict(newest)));
  }

  @Test
  void aModelThatTakesOverJudgesItsRowsBeforeItsFirstRecord() {
    Feed feed = new Feed(LATER);
    Row record = LATER.get(1000);
    CobraModel serving = feed.follower();
    serving.predict(record);
    CobraModel next = feed.follower();

    next.scorer().recalibrateAhead(serving.scorer());
    int judged = feed.rowsRead;

    assertThat(all(next.predict(record))).isEqualTo(all(MODEL.knowing(LATER).predict(record)));
    assertThat(feed.rowsRead).isEqualTo(judged);
  }

  @Test
  void aLateLabelAndTheNextMomentAreWorkedInAheadOfTheRecords() {
    Feed feed = new Feed(LATER);
    CobraModel live = feed.follower();
    Row record = LATER.get(1000);
    Prediction before = live.predict(record);
    List<Row> corrected = correctedAt(800);
    CobraModel file = MODEL.knowing(corrected);
    Row ofNextMoment =
        LATER.stream()
            .skip(1000)
            .filter(
                row -> !file.predict(row).calibration().equals(file.predict(record).calibration()))
            .findFirst()
            .orElseThrow();

    feed.send(corrected.get(800));
    live.scorer().recalibrateAhead(live.scorer());
    int judged = feed.rowsRead;

    assertThat(all(live.predict(record)))
        .isEqualTo(all(file.predict(record)))
        .isNotEqualTo(all(before));
    assertThat(all(live.predict(ofNextMoment))).isEqualTo(all(file.predict(ofNextMoment)));
    assertThat(feed.rowsRead).isEqualTo(judged);
  }

  @Test
  void aLateLabelCountsThoughNothingRecalibratesAheadAnyMore() {
    Feed feed = new Feed(LATER);
    CobraModel live = feed.follower();
    Row record = LATER.get(1000);
    live.predict(record);
    live.scorer().recalibrateAhead(live.scorer());
    List<Row> corrected = correctedAt(800);

    feed.send(corrected.get(800));

    List<Object> expected = all(MODEL.knowing(corrected).predict(record));
    await().until(() -> all(live.predict(record)).equals(expected));
  }

  @Test
  void workingAheadMakesNoLabelLagThatCameInTime() {
    Feed feed = new Feed(List.of());
    CobraModel live = feed.follower();
    CobraModel file = MODEL.knowing(LATER);

    for (int sent = 0; sent < LATER.size(); sent++) {
      feed.send(LATER.get(sent));
      live.scorer().recalibrateAhead(live.scorer());
      if (sent % METERS == METERS - 1) {
        Row record = Meters.row(Meters.hourOf(LATER.get(sent)) + 3, "m1", 0.5, Double.NaN);
        assertThat(all(live.predict(record))).isEqualTo(all(file.predict(record)));
      }
    }
  }

  @Test
  void theIntervalFollowsARiseInNoiseWithNoRefit() {
    Random random = new Random(2);
    List<Row> noisy =
        changed(
            LATER,
            row -> true,
            row -> Meters.relabelled(row, Meters.labelOf(row) + 6 * random.nextGaussian()));
    CobraModel live = MODEL.knowing(noisy);
    List<Row> end = noisy.subList(800, noisy.size());

    assertThat(coverage(live, end)).isBetween(0.87, 0.93);
    // A frozen interval follows only its entity's spread, which is not enough.
    assertThat(coverage(live.frozen(), end)).isLessThan(0.7);
  }

  @Test
  void theConsensusMendsWhatNoMachineHasLearned() {
    // The load's effect grows, which shows in the machines' outputs and not in an entity's past.
    List<Row> rows = IntStream.range(0, 3000).mapToObj(LiveMatrixTest::steepening).toList();
    CobraModel live =
        new Trainer(Meters.settings().machines(List.of("ridge", "lasso")).build())
            .train(rows.subList(0, 1000))
            .knowing(rows);
    List<Row> end = rows.subList(2000, 3000);

    assertThat(error(live, end, Prediction::value))
        .isLessThan(0.5 * error(live, end, Prediction::blend));
  }

  @Test
  void aPredictionNamesItsCalibrationAndAFrozenModelStillReadsHistory() {
    Row record = LATER.get(1000);
    CobraModel live = MODEL.knowing(LATER);

    assertThat(live.predict(LATER.get(20)).calibration()).hasValue("fit");
    assertThat(live.predict(record).calibration().orElseThrow())
        .matches("2024-01-2.T.*Z/\\p{XDigit}{8}");
    assertThat(live.frozen().predict(record).calibration()).hasValue("fit");
    assertThat(live.frozen().predict(record).output(2))
        .isEqualTo(Meters.labelOf(LATER.get(1000 - 3 * METERS)));
  }

  @Test
  void aWildLabelAfterTheFitSpoilsNothing() {
    List<Row> slipped = new ArrayList<>(LATER);
    slipped.set(1000, Meters.relabelled(LATER.get(1000), 999_999));
    List<Row> after = LATER.subList(1001, 1400);

    assertThat(error(MODEL.knowing(slipped), after, Prediction::value))
        .isLessThan(1.1 * error(MODEL.knowing(LATER), after, Prediction::value));
  }

  @Test
  void aNewEntityOrNoneIsScoredFromTheRestWithAWarning() {
    for (String meter : List.of("new", "")) {
      Prediction prediction = MODEL.predict(Meters.row(FITTED_HOURS, meter, 0.5, Double.NaN));

      assertThat(prediction.value()).isBetween(10.0, 100.0);
      assertThat(prediction.warnings()).anyMatch(warning -> warning.contains("no label"));
    }
  }

  @Test
  void aRecordWithNoReadableTimeIsRefusedWithTheCause() {
    assertThatThrownBy(() -> MODEL.predict(Row.of(Map.of("meter", "m1", "load", 1))))
        .isInstanceOf(BadRecordException.class)
        .hasMessage("The time \"time\" is missing.");
    assertThatThrownBy(
            () -> MODEL.predict(Row.of(Map.of("time", "01/02/2024", "meter", "m1", "load", 1))))
        .hasMessageContaining("day or the month first");
  }

  /** A topic's history, which counts how often a calibration has to judge a row. */
  private static final class Feed {
    private final History history = MODEL.newHistory(History.ROWS_KEPT);
    private int rowsRead;

    Feed(List<Row> sent) {
      sent.forEach(this::send);
    }

    void send(Row row) {
      history.put(
          history.timeline().written(row, 1).asNumber(),
          () -> {
            rowsRead++;
            return row;
          });
    }

    CobraModel follower() {
      return MODEL.scoredBy(MODEL.scorer().withLiveHistory(history, Runnable::run));
    }
  }

  private static List<Row> correctedAt(int... places) {
    List<Row> rows = new ArrayList<>(LATER);
    for (int place : places) {
      rows.set(place, Meters.relabelled(LATER.get(place), 0));
    }
    return rows;
  }

  private static Row steepening(int hour) {
    Random random = new Random(new SplittableRandom(hour).nextLong());
    double load = random.nextDouble();
    return Meters.row(
        hour, "m", load, (hour < 1000 ? 10 : 20) * (load - 0.5) + 0.5 * random.nextGaussian());
  }

  private static List<Row> changed(List<Row> rows, Predicate<Row> which, UnaryOperator<Row> how) {
    return rows.stream().map(row -> which.test(row) ? how.apply(row) : row).toList();
  }

  private static List<Object> all(Prediction prediction) {
    return List.of(
        prediction.value(),
        prediction.lower(),
        prediction.upper(),
        prediction.neighbors(),
        prediction.calibration());
  }

  private static double coverage(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToInt(
            row -> {
              Prediction prediction = model.predict(row);
              return prediction.lower() <= Meters.labelOf(row)
                      && Meters.labelOf(row) <= prediction.upper()
                  ? 1
                  : 0;
            })
        .average()
        .orElseThrow();
  }

  private static double error(
      CobraModel model, List<Row> rows, ToDoubleFunction<Prediction> value) {
    return rows.stream()
        .mapToDouble(
            row -> Math.pow(value.applyAsDouble(model.predict(row)) - Meters.labelOf(row), 2))
        .average()
        .orElseThrow();
  }
}
