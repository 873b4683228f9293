package io.cobrastreams.topology.labels;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Spelling;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.testing.Shops;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

/** A trainer goes on from the history that the release of format 2 left. */
class StoredHistoryTest {
  private static final TimeSpec TIMELINE = Meters.settings().build().timeline().orElseThrow();

  private final LabelRig rig = new LabelRig(2).withReleasedHistory().start(TIMELINE).settle();

  @Test
  void itsLabelsAreAdoptedOnceAndItsUnfinishedClearIsFinished() {
    assertThat(rig.isKeptFor(TIMELINE)).isTrue();
    assertThat(rig.observations())
        .extracting(Observation::entity)
        .containsExactly("m1", "m1", "m1", "mètre");
    assertThat(rig.observations().get(3).time()).isEqualTo(Meters.at(4).toEpochMilli());
    assertThat(rig.labels()).containsExactly(1.0, 2.0, 3.0, 4.0);

    rig.apply(new Forget("appended"));
    assertThat(rig.start(TIMELINE).settle().labels()).containsExactly(1.0, 3.0, 4.0);
  }

  @Test
  void aCorrectionStillFindsItsLabelByTheHashesOfRowAndKey() {
    rig.append("appended", Meters.row(2, "m1", 0.5, 20));
    rig.append(null, Meters.row(4, "mètre", 0.5, 40));

    assertThat(rig.labels()).containsExactly(1.0, 20.0, 3.0, 40.0);
  }

  @Test
  void itsLabelsAreStillFoundByKeyByRowAndByAge() {
    rig.apply(new Delete("appended", true));
    rig.apply(new Put(rig.stored("upserted", true, Meters.row(9, "m1", 0.5, 9))));
    assertThat(rig.labels()).containsExactly(2.0, 3.0, 9.0, 4.0);

    rig.apply(new Forget("appended"));
    rig.apply(new Retract(rig.stored("joined", false, Meters.row(3, "m1", 0.5, 3))));
    assertThat(rig.labels()).containsExactly(9.0, 4.0);

    rig.served = TIMELINE;
    rig.tick(Duration.ofDays(401));
    assertThat(rig.settle().isBare()).isTrue();
  }

  /** The bytes are spelt out by hand from schemas/, and later releases must go on reading them. */
  @Test
  void itsKeysEntriesAndHeadersAreRead() {
    Bytes key = Bytes.wrap(hex("6c 00000002 6d31 80000000000003e8 00000007 ffffffff"));
    Observation label = new Observation("m1", 1000, 7, -1, 2.5);

    assertThat(LabelKeys.observation(key, 2.5)).isEqualTo(label);
    assertThat(LabelKeys.of(label)).isEqualTo(key);
    assertThat(ReleasedHistory.read(hex("01 0000000000000440 06 08 02026b 01 0a 0209")))
        .usingRecursiveComparison()
        .isEqualTo(new LabelEntry(2.5, 0, Spelling.PLAIN, 3, 0, 4, true, "k", new byte[] {9}));
    assertThat(LabelHeaders.read(hex("01 0279 0274 020265 025a 084155544f")))
        .isEqualTo(new HistoryHeader("y", "t", "e", "Z", "AUTO"));
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  @Test
  void labelsThatAreKeptWithTheirNumbersServeAModelThatReadsNoneAndNotTheReverse() {
    TimeSpec oneStep = Shops.settings().build().timeline().orElseThrow().keeping(Keeping.NOTHING);
    TimeSpec forecasts = Shops.settings().horizon(7).build().timeline().orElseThrow();
    TimeSpec otherGaps =
        Shops.settings().missingValues(List.of("-1")).build().timeline().orElseThrow();

    assertThat(LabelHeaders.serve(LabelHeaders.of(forecasts), oneStep)).isTrue();
    assertThat(LabelHeaders.serve(LabelHeaders.of(oneStep), forecasts)).isFalse();
    assertThat(LabelHeaders.serve(LabelHeaders.of(otherGaps), oneStep)).isFalse();
  }
}
