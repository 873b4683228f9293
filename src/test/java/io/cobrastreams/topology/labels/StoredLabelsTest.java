package io.cobrastreams.topology.labels;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A trainer goes on from the labels that the release of format 3 left. */
class StoredLabelsTest {
  private static final TimeSpec TIMELINE =
      Meters.settings().by(List.of("load")).build().timeline().orElseThrow();

  private final LabelRig rig = new LabelRig(1).withReleasedLabels();

  @Test
  void theyAreThoseThatTheirRowsWouldGiveToday() {
    LabelRig today = new LabelRig(1).start(TIMELINE).settle();
    today.apply(new Put(today.stored("upserted", true, Meters.row(1, "m1", 0.5, 1))));
    today.append("appended", Meters.row(2, "M1", 0.25, 2));
    today.append(null, Meters.row(3, "mètre", 0.5, 3));

    assertThat(rig.isKeptFor(TIMELINE)).isTrue();
    assertThat(rig.observations()).isEqualTo(today.settle().observations());
    assertThat(ofEntities().map(Observation::writtenEntity)).containsExactly("m1", "M1", "mètre");
  }

  @Test
  void theyAreStillFoundByKeyByRowAndByAge() {
    rig.start(TIMELINE).settle();
    rig.apply(new Put(rig.stored("upserted", true, Meters.row(9, "m1", 0.5, 9))));
    rig.append(null, Meters.row(3, "mètre", 0.5, 30));
    rig.apply(new Forget("appended"));
    assertThat(ofEntities().map(Observation::label)).containsExactly(9.0, 30.0);

    rig.served = TIMELINE;
    rig.tick(Duration.ofDays(401));
    assertThat(rig.settle().isBare()).isTrue();
  }

  private Stream<Observation> ofEntities() {
    return rig.observations().stream().filter(label -> SeriesNames.isEntity(label.entity()));
  }
}
