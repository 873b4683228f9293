package io.cobrastreams.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Meters;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryFeaturesTest {
  private static final TimeSpec TIMELINE = Meters.settings().build().timeline().orElseThrow();

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void labelsMayComeInAnyOrderTwiceCorrectedOrBeTakenBack(long seed) {
    List<Row> rows = Meters.readings(3, 300, seed);
    History clean = historyOf(TIMELINE, rows);
    Random random = new Random(seed);
    List<Row> shuffled = new ArrayList<>(rows);
    Collections.shuffle(shuffled, random);
    History messy = new History(TIMELINE, 0);

    for (Row row : shuffled) {
      Observation stray =
          TIMELINE.written(Meters.row(random.nextInt(300), "m1", -1, 1e30), 0).asNumber();
      messy.put(stray);
      messy.put(TIMELINE.written(Meters.relabelled(row, random.nextGaussian()), 0).asNumber());
      messy.put(TIMELINE.written(row, 0).asNumber());
      messy.put(TIMELINE.written(row, 0).asNumber());
      messy.remove(stray);
    }

    assertThat(messy.labels()).isEqualTo(rows.size());
    HistoryFeatures features = new HistoryFeatures(TIMELINE, HistorySurvey.of(clean).seasonality());
    for (int hour = 0; hour < 310; hour += 7) {
      assertThat(read(features, messy, "m1", Meters.at(hour)))
          .isEqualTo(read(features, clean, "m1", Meters.at(hour)));
    }
  }

  @Test
  void aRecordThatIsAskedAgainSeesTheCorrectionsSince() {
    List<Row> rows = new ArrayList<>(Meters.readings(1, 100, 1));
    History history = historyOf(TIMELINE, rows);
    HistoryFeatures features =
        new HistoryFeatures(TIMELINE, HistorySurvey.of(history).seasonality());
    double[] before = read(features, history, "m0", Meters.at(110));

    history.remove(TIMELINE.observe(rows.get(80)));
    rows.set(80, Meters.relabelled(rows.get(80), Meters.labelOf(rows.get(80)) + 5));
    history.put(TIMELINE.observe(rows.get(80)));

    assertThat(read(features, history, "m0", Meters.at(110)))
        .isNotEqualTo(before)
        .isEqualTo(read(features, historyOf(TIMELINE, rows), "m0", Meters.at(110)));
  }

  @Test
  void aLabelCountsFromTheMomentThatItsDelayIsOver() {
    History history = hourly(TIMELINE, hour -> hour);

    assertThat(feature(history, Meters.at(100), "last label")).isEqualTo(97);
    assertThat(feature(history, Meters.at(100).minusMillis(1), "last label")).isEqualTo(96);
    assertThat(feature(history, Meters.at(200), "same slot last day")).isEqualTo(176);
    assertThat(feature(history, Meters.at(200), "same slot last week")).isEqualTo(32);
  }

  @Test
  void withNoDelayALabelCountsFromAnyLaterTime() {
    TimeSpec prompt = Meters.settings().labelDelay(Duration.ZERO).build().timeline().orElseThrow();
    History history = hourly(prompt, hour -> hour);

    assertThat(feature(history, Meters.at(100), "last label")).isEqualTo(99);
    assertThat(feature(history, Meters.at(100).plusMillis(1), "last label")).isEqualTo(100);
  }

  @Test
  void theSameSlotFollowsTheClocksWhenTheyChange() {
    TimeSpec paris =
        Meters.settings().timeZone(ZoneId.of("Europe/Paris")).build().timeline().orElseThrow();
    int noonAfterTheChange = 90 * 24 + 10;

    assertThat(
            feature(
                hourly(paris, hour -> hour), Meters.at(noonAfterTheChange), "same slot last day"))
        .isEqualTo(noonAfterTheChange - 23);
  }

  @Test
  void oneWildLabelIsPassedOverAndAJumpInLevelIsFollowed() {
    History slip = hourly(TIMELINE, hour -> hour == 2390 ? 999_999 : hour % 10);
    History jump = hourly(TIMELINE, hour -> hour >= 2390 ? 5000 : hour % 10);

    assertThat(feature(slip, Meters.at(2393), "last label")).isEqualTo(9);
    assertThat(feature(slip, Meters.at(2396), "mean of about 8 labels")).isBetween(0.0, 9.0);
    assertThat(feature(jump, Meters.at(2394), "last label")).isEqualTo(5000);
  }

  @Test
  void rowsOfOneEntityAndTimeAllCountWhenTheyDiffer() {
    History history = hourly(TIMELINE, hour -> 10);
    history.learn(List.of(Meters.row(97, "m", 0.9, 30)));

    assertThat(feature(history, Meters.at(100), "last label")).isEqualTo(20);
  }

  private static History hourly(TimeSpec timeline, IntToDoubleFunction label) {
    return historyOf(
        timeline,
        IntStream.range(0, 2400)
            .mapToObj(hour -> Meters.row(hour, "m", 0, label.applyAsDouble(hour)))
            .toList());
  }

  private static History historyOf(TimeSpec timeline, List<Row> rows) {
    History history = new History(timeline, 0);
    history.learn(rows);
    return history;
  }

  private static double feature(History history, Instant time, String name) {
    HistoryFeatures features =
        new HistoryFeatures(history.timeline(), HistorySurvey.of(history).seasonality());
    return read(features, history, "m", time)[features.names().indexOf(name)];
  }

  private static double[] read(
      HistoryFeatures features, History history, String entity, Instant time) {
    double[] vector = new double[features.names().size()];
    features
        .from(history)
        .write(
            history.timeline().place(new Observation(entity, time.toEpochMilli(), 0, 0, 0)),
            vector,
            0);
    return vector;
  }
}
