package io.cobrastreams.topology.history;

import static io.cobrastreams.testing.Readings.row;
import static io.cobrastreams.topology.rows.TrainingRow.NO_ID;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryProcessorTest {
  private static final TimeSpec TIMELINE = Readings.settings().build().timeline().orElseThrow();
  private static final HistoryLimits USUAL = HistoryLimits.DEFAULT;
  private static final Duration YEAR = Duration.ofDays(365);

  private final HistoryRig rig = new HistoryRig().start(TIMELINE, USUAL);

  @Test
  void labelsMayComeLateTwiceOrCorrected() {
    rig.append("b", row(0, 2, 99));
    rig.append("a", row(0, 1, 1));
    rig.append("a", row(0, 1, 1));
    rig.append("b", row(0, 2, 2));
    rig.append("other", row(0, 2, 2));
    assertThat(rig.labels()).containsExactly(1.0, 2.0, 2.0);
  }

  @Test
  void changesReachRowsThatTheSampleHasDropped() {
    rig.apply(new Put(rig.record("upserted", true, NO_ID, row(0, 1, 1))));
    rig.apply(new Put(rig.record("deleted", true, NO_ID, row(0, 2, 2))));
    rig.append("deleted", row(0, 3, 3));
    rig.append("forgotten", row(0, 4, 4));
    rig.append("forgotten too", row(0, 5, 5));
    rig.apply(new Put(rig.record("joined", false, 7, row(0, 6, 6))));
    rig.apply(new Put(rig.record("joined", false, 8, row(0, 7, 7))));
    IntStream.range(0, 40).forEach(hour -> rig.append(null, row(1, hour, -1)));

    rig.apply(new Put(rig.record("upserted", true, NO_ID, row(0, 10, 10))));
    rig.apply(new Delete("deleted", true));
    rig.apply(new Forget("forgotten"));
    rig.apply(new Retract(rig.record("joined", false, 7, row(0, 6, 6))));
    rig.apply(new Put(rig.record("joined", false, 8, row(0, 11, 11))));

    assertThat(rig.labels()).hasSize(44).startsWith(3.0, 5.0, 10.0, 11.0, -1.0);
  }

  @Test
  void aClearTakesOnlyItsRangeOfTimestamps() {
    IntStream.rangeClosed(1, 4).forEach(hour -> rig.append(null, row(0, hour, hour)));
    rig.apply(new Clear(2, 3));
    rig.settle();
    assertThat(rig.labels()).containsExactly(1.0, 4.0);
  }

  @Test
  void aLongResetOutlivesARestartAndSparesTheRowsAfterIt() {
    int rows = 2 * HistoryProcessor.LABELS_A_TICK + 10;
    IntStream.range(0, rows).forEach(hour -> rig.append("k" + hour, row(hour % 3, hour, -1)));
    rig.apply(SampleChange.RESET);
    rig.tick(HistoryProcessor.TICK);
    assertThat(rig.labels()).hasSize(rows - HistoryProcessor.LABELS_A_TICK);

    rig.append("k2", row(2, 2, 5));
    rig.start(TIMELINE, USUAL).settle();
    assertThat(rig.labels()).containsExactly(5.0);

    rig.apply(new Forget("k2"));
    assertThat(rig.isBare()).isTrue();
  }

  @Test
  void anEntityKeepsItsNewestLabelsByTheirOwnTimeEvenBefore1970() {
    rig.start(TIMELINE, new HistoryLimits(3, 100, 100, YEAR));
    IntStream.of(5, -900_000, 4, 1, 6, 2).forEach(hour -> rig.append("k", row(0, hour, hour)));
    rig.append("k", row(1, 0, 0));
    assertThat(rig.labels()).containsExactly(4.0, 5.0, 6.0, 0.0);
  }

  @Test
  void aFullHistoryIsSharedAmongTheEntities() {
    rig.start(TIMELINE, new HistoryLimits(100, 20, 100, YEAR));
    Readings.hours(0, 50).forEach(row -> rig.append(null, row));
    assertThat(rig.observations())
        .hasSize(20)
        .allMatch(label -> label.time() >= TIMELINE.timeOf(row(0, 45)));
  }

  @Test
  void anEntityExpiresWhenNoLabelHasComeForLongWhateverTimesTheLabelsName() {
    rig.append("a", row(0, 900_000, 1));
    rig.append("b", row(1, 0, 2));
    rig.settle();
    rig.tick(YEAR);
    rig.append("b", row(1, 1, 3));
    rig.tick(YEAR);
    assertThat(rig.labels()).containsExactly(2.0, 3.0);

    rig.tick(YEAR);
    assertThat(rig.isBare()).isTrue();
  }

  @Test
  void ofTooManyEntitiesTheLongestIdleGo() {
    rig.start(TIMELINE, new HistoryLimits(100, 100, 2, YEAR)).settle();
    for (int meter : new int[] {2, 0, 3, 1}) {
      rig.append(null, row(meter, 0, meter));
      rig.tick(Duration.ofHours(2));
    }
    assertThat(rig.labels()).containsExactly(1.0, 3.0);
  }

  @Test
  void rowsThatCameWhileThereWasNoTimeColumnAreTakenFromTheSample() {
    rig.stop();
    rig.append("a", row(0, 1, 1));
    rig.start(TIMELINE, USUAL);
    assertThat(rig.isKeptFor(TIMELINE)).isFalse();
    rig.settle();
    assertThat(rig.isKeptFor(TIMELINE)).isTrue();

    rig.stop();
    rig.append("b", row(0, 2, 2));
    rig.append("c", row(0, 3, 99));
    rig.start(TIMELINE, USUAL).append("c", row(0, 3, 3));
    rig.settle();
    assertThat(rig.labels()).containsExactly(1.0, 2.0, 3.0);
  }

  @Test
  void underANewEntityColumnAllRowsAreReadAgain() {
    Readings.hours(0, 20).forEach(row -> rig.append(null, row));
    rig.settle();
    TimeSpec byHeat = Readings.settings().entity("heat").build().timeline().orElseThrow();
    rig.start(byHeat, USUAL).settle();

    assertThat(rig.isKeptFor(byHeat)).isTrue();
    assertThat(rig.observations())
        .hasSize(80)
        .extracting(Observation::entity)
        .containsOnly("0", "1", "2");
  }

  @Test
  void storedRowsGetTheirRecordsKeysAndTimestampsOnceThoseAreNamed() {
    rig.append("a", row(0, 1, 1));
    rig.settle();
    rig.stop();
    rig.append("b", row(0, 2, 2));
    TimeSpec ofRecords =
        Readings.settings().time("@timestamp").entity("@key").build().timeline().orElseThrow();
    rig.start(ofRecords, USUAL).settle();

    assertThat(rig.observations())
        .extracting(label -> label.entity() + " at " + label.time())
        .containsExactly("a at 1", "b at 2");
  }

  @Test
  void datesThatCouldBeReadTwoWaysEnterOnceAFitHasSettledThem() {
    rig.append(null, Row.of(Map.of("at", "02/03/2024", "meter", "m", "load", 2)));
    rig.append(null, Row.of(Map.of("at", "13/02/2024", "meter", "m", "load", 1)));
    rig.settle();
    assertThat(rig.labels()).containsExactly(1.0);

    TimeSpec settled = TIMELINE.withFormat(TimeFormat.DAY_FIRST);
    rig.served = settled;
    rig.settle();
    rig.served = null;
    rig.start(TIMELINE, USUAL).settle();
    assertThat(rig.isKeptFor(settled)).isTrue();
    assertThat(rig.labels()).containsExactly(1.0, 2.0);
  }
}
