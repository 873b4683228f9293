package io.cobrastreams.topology.history;

import static io.cobrastreams.topology.rows.TrainingRow.NO_ID;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A trainer goes on from the history and the index that the release of format 2 left. */
class StoredHistoryTest {
  private static final TimeSpec TIMELINE = Meters.settings().build().timeline().orElseThrow();

  private final HistoryRig rig =
      new HistoryRig().restore(Fixtures::storeOfFormatTwo).start(TIMELINE, HistoryLimits.DEFAULT);

  @Test
  void itsLabelsAreReadAndItsUnfinishedClearIsFinished() {
    assertThat(rig.isKeptFor(TIMELINE)).isTrue();
    assertThat(rig.observations())
        .extracting(Observation::entity)
        .containsExactly("m1", "m1", "m1", "mètre", "mètre");
    assertThat(rig.observations().get(3).time()).isEqualTo(Meters.at(4).toEpochMilli());

    rig.settle();

    assertThat(rig.labels()).containsExactly(1.0, 2.0, 3.0, 4.0);
  }

  @Test
  void aCorrectionStillFindsItsLabelByTheHashesOfRowAndKey() {
    rig.settle();
    rig.append("appended", Meters.row(2, "m1", 0.5, 20));
    rig.append(null, Meters.row(4, "mètre", 0.5, 40));

    assertThat(rig.labels()).containsExactly(1.0, 20.0, 3.0, 40.0);
  }

  @Test
  void itsIndexStillFindsLabelsByKeyByIdAndByAge() {
    rig.settle();
    rig.apply(new Delete("appended", true));
    rig.apply(new Put(rig.record("upserted", true, NO_ID, Meters.row(9, "m1", 0.5, 9))));
    assertThat(rig.labels()).containsExactly(2.0, 3.0, 9.0, 4.0);

    rig.apply(new Forget("appended"));
    rig.apply(new Retract(rig.record("joined", false, 7, Meters.row(3, "m1", 0.5, 3))));
    assertThat(rig.labels()).containsExactly(9.0, 4.0);

    rig.tick(Duration.ofDays(401));
    rig.settle();
    assertThat(rig.isBare()).isTrue();
  }
}
