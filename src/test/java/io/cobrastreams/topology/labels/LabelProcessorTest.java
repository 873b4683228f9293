package io.cobrastreams.topology.labels;

import static io.cobrastreams.testing.Readings.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.HistoryTally;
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
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabelProcessorTest {
  private static final TimeSpec TIMELINE = Readings.settings().build().timeline().orElseThrow();
  private static final Duration YEAR = Duration.ofDays(365);

  private final LabelRig rig = new LabelRig(3).start(TIMELINE);

  @Test
  void labelsMayComeLateTwiceOrCorrected() {
    rig.append("b", row(0, 2, 99));
    rig.append("a", row(0, 1, 1));
    rig.append("a", row(0, 1, 1));
    rig.append("b", row(0, 2, 2));
    rig.append("other", row(0, 2, 2));
    rig.settle();

    assertThat(rig.labels()).containsExactly(1.0, 2.0, 2.0);
    assertThat(rig.tallies.values().stream().mapToLong(HistoryTally::getLabels).sum()).isEqualTo(3);
    assertThat(rig.tallies.values().stream().mapToLong(HistoryTally::getChanges).sum())
        .isEqualTo(4);
  }

  @Test
  void aDefaultLabelNeverReplacesATrueOne() {
    rig.append("backfilled", row(0, 1, 1));
    rig.append(LabelChanges.Kind.DEFAULT, "backfilled", row(0, 1, 0));
    rig.append(LabelChanges.Kind.DEFAULT, "unreported", row(0, 2, 0));
    rig.settle();

    assertThat(rig.labels()).containsExactlyInAnyOrder(1.0, 0.0);
  }

  @Test
  void changesFindTheirRowsInWhateverPartition() {
    rig.settle();
    rig.apply(new Put(rig.stored("upserted", true, row(5, 1, 1))));
    rig.apply(new Put(rig.stored("deleted", true, row(0, 2, 2))));
    rig.append("deleted", row(0, 3, 3));
    IntStream.range(0, 9).forEach(meter -> rig.append("forgotten", row(meter, 4, 4)));
    rig.append("forgotten too", row(0, 5, 5));
    rig.append("joined", row(0, 6, 6));
    rig.append("m7", row(7, 7, 7));
    rig.append("other", row(7, 8, 8));

    rig.apply(new Put(rig.stored("upserted", true, row(0, 10, 10))));
    rig.apply(new Delete("deleted", true));
    rig.apply(new Forget("forgotten"));
    rig.apply(new Retract(rig.stored("joined", false, row(0, 6, Double.NaN))));
    rig.apply(new Forget("m7"));

    assertThat(rig.labels()).containsExactly(3.0, 5.0, 10.0, 8.0);
  }

  @Test
  void aClearTakesOnlyItsRangeOfTimestamps() {
    IntStream.rangeClosed(1, 4).forEach(hour -> rig.append(null, row(hour, hour, hour)));

    rig.apply(new Clear(2, 3));
    rig.settle();

    assertThat(rig.labels()).containsExactly(1.0, 4.0);
  }

  @Test
  void aLongResetHoldsFitsBackOutlivesARestartAndSparesTheRowsAfterIt() {
    int rows = 2 * LabelProcessor.LABELS_A_TICK + 10;
    rig.settle();
    IntStream.range(0, rows).forEach(hour -> rig.append("k" + hour, row(0, hour, -1)));

    rig.apply(SampleChange.RESET);
    rig.tick(LabelProcessor.TICK);
    assertThat(rig.labels()).hasSize(rows - LabelProcessor.LABELS_A_TICK);
    assertThat(rig.tallies.values()).anyMatch(tally -> tally.getReading() == 0);
    rig.append("k2", row(0, 2, -1));
    rig.start(TIMELINE).settle();

    assertThat(rig.observations())
        .extracting(Observation::time)
        .containsExactly(TIMELINE.timeOf(row(0, 2)));
    assertThat(rig.tallies.values()).hasSize(3).allMatch(tally -> tally.getReading() != 0);
    rig.apply(new Forget("k2"));
    assertThat(rig.isBare()).isTrue();
  }

  @Test
  void anEntityKeepsItsNewestLabelsByTheirOwnTimeAndFourDelaysMore() {
    rig.kept = 3;
    rig.start(TIMELINE);
    IntStream.of(15, -900_000, 14, 9, 16, 10, 2)
        .forEach(hour -> rig.append("k", row(0, hour, hour)));
    rig.append("k", row(1, 0, 0));
    assertThat(rig.settle().labels()).as("until a fit has proven the settings").hasSize(8);

    rig.served = TIMELINE;

    assertThat(rig.settle().labels()).containsExactly(10.0, 14.0, 15.0, 16.0, 0.0);
  }

  @Test
  void anEntityExpiresWhenNoLabelHasComeForLongWhateverTimesTheLabelsName() {
    rig.served = TIMELINE;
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
  void rowsThatCameWhileThereWasNoTimeColumnAreAdoptedUnlessTheyChangedSince() {
    rig.sample("a", row(0, 1, 1));
    rig.sample("c", row(0, 3, 99));
    rig.sample("gone", row(1, 4, 4));
    rig.append("c", row(0, 3, 3));
    rig.apply(new Forget("gone"));
    assertThat(rig.isKeptFor(TIMELINE)).isFalse();

    rig.settle();
    assertThat(rig.isKeptFor(TIMELINE)).isTrue();
    assertThat(rig.labels()).containsExactly(1.0, 3.0);

    rig.apply(new Forget("a"));
    assertThat(rig.start(TIMELINE).settle().labels()).containsExactly(3.0);
  }

  @Test
  void underANewEntityColumnAllRowsMoveToTheirNewPartitions() {
    Readings.hours(0, 20).forEach(row -> rig.append(null, row));
    rig.settle();
    TimeSpec byHeat = Readings.settings().entity("heat").build().timeline().orElseThrow();

    rig.start(byHeat).settle();

    assertThat(rig.isKeptFor(byHeat)).isTrue();
    assertThat(rig.observations())
        .hasSize(80)
        .extracting(Observation::entity)
        .containsOnly("0", "1", "2");
  }

  @ParameterizedTest
  @CsvSource({"lode, at, meter", "load, att, meter", "load, at, metre"})
  void aMistypedSettingLosesNothing(String label, String time, String entity) {
    Readings.hours(0, 20).forEach(row -> rig.append(null, row));
    List<Observation> before = rig.settle().observations();
    rig.served = TIMELINE;
    rig.kept = 3;

    rig.start(
            TrainingSettings.forLabel(label)
                .time(time)
                .entity(entity)
                .build()
                .timeline()
                .orElseThrow())
        .settle();
    assertThat(rig.observations()).isNotEqualTo(before);
    rig.tick(YEAR);
    rig.kept = 1000;

    assertThat(rig.start(TIMELINE).settle().observations()).isEqualTo(before);
  }

  @Test
  void storedRowsGetTheirRecordsKeysAndTimestampsOnceThoseAreNamed() {
    rig.append("a", row(0, 1, 1));
    rig.settle();
    rig.sample("b", row(0, 2, 2));
    TimeSpec ofRecords =
        Readings.settings().time("@timestamp").entity("@key").build().timeline().orElseThrow();

    rig.start(ofRecords).settle();

    assertThat(rig.observations())
        .extracting(label -> label.entity() + " at " + label.time())
        .containsExactly("a at 1", "b at 2");
  }

  @Test
  void datesThatCouldBeReadTwoWaysEnterOnceAFitHasSettledThem() {
    rig.append(null, Row.of(Map.of("at", "02/03/2024", "meter", "m", "load", 2)));
    rig.append(null, Row.of(Map.of("at", "03/03/2024", "meter", "m", "load", 3)));
    rig.append(null, Row.of(Map.of("at", "13/02/2024", "meter", "m", "load", 1)));
    assertThat(rig.settle().labels()).doesNotContain(2.0);

    TimeSpec settled = TIMELINE.withFormat(TimeFormat.DAY_FIRST);
    rig.served = settled;
    rig.settle();
    rig.served = null;
    rig.start(TIMELINE).settle();
    rig.append(null, Row.of(Map.of("at", "04/03/2024", "meter", "m", "load", 4)));

    assertThat(rig.isKeptFor(settled)).isTrue();
    assertThat(rig.labels()).containsExactly(1.0, 2.0, 3.0, 4.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Europe/Berlin", "America/Chicago"})
  void underAnotherTimeZoneEveryRowMovesAndNoneIsLost(String zone) {
    IntFunction<Row> hourly =
        hour ->
            Row.of(
                Map.of(
                    "at",
                    LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(hour),
                    "meter",
                    "m",
                    "load",
                    hour));
    IntStream.range(0, 50).forEach(hour -> rig.append(null, hourly.apply(hour)));
    rig.settle();
    TimeSpec elsewhere =
        Readings.settings().timeZone(ZoneId.of(zone)).build().timeline().orElseThrow();

    rig.start(elsewhere).append(null, hourly.apply(50));

    assertThat(rig.settle().observations())
        .extracting(label -> label.label() + " at " + label.time())
        .containsExactlyElementsOf(
            IntStream.rangeClosed(0, 50)
                .mapToObj(hour -> (double) hour + " at " + elsewhere.timeOf(hourly.apply(hour)))
                .toList());
  }

  @Test
  void appendedRowsOfTheSampleStayApart() {
    rig.appends = true;
    IntStream.of(1, 1, 2).forEach(amount -> rig.sample(null, row(0, 1, amount)));

    assertThat(rig.start(TIMELINE).settle().labels()).containsExactlyInAnyOrder(1.0, 1.0, 2.0);
  }

  @Test
  void rowsThatComeAgainAfterAKillAreCountedAndIndexed() {
    rig.settle();
    Runnable rows =
        () -> IntStream.range(0, 5).forEach(meter -> rig.append("k" + meter, row(meter, 1, meter)));
    rig.losingTheIndex(rows);

    rig.start(TIMELINE);
    rows.run();
    rig.apply(new Forget("k2"));

    assertThat(rig.settle().labels()).containsExactly(0.0, 1.0, 3.0, 4.0);
    assertThat(rig.tallies.values().stream().mapToLong(HistoryTally::getLabels).sum()).isEqualTo(4);
  }
}
