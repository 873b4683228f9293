package io.cobrastreams.topology.labels;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.HistoryTally;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.testing.CardPayments;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The series of further keys follow the rows, in whatever partition. */
class EchoesTest {
  private static final TimeSpec PLAIN =
      CardPayments.settings().by(List.of()).build().timeline().orElseThrow();
  private static final TimeSpec BY_TERMINAL =
      CardPayments.settings().build().timeline().orElseThrow();

  private final LabelRig rig = new LabelRig(3);

  @Test
  void anEchoIsCorrectedMovedAndForgottenWithItsRowAndIsNoLabelOfItsOwn() {
    rig.start(BY_TERMINAL).settle();
    IntStream.range(0, 9).forEach(card -> rig.append("k" + card, row(card, card % 2, 0)));
    rig.append("k0", row(0, 0, 1));
    rig.apply(new Put(rig.stored("k1", true, row(1, 0, 1))));
    rig.apply(new Forget("k3"));
    rig.settle();

    assertThat(echoes())
        .containsExactlyInAnyOrder(List.of(1.0, 1.0, 0.0, 0.0, 0.0, 0.0), List.of(0.0, 0.0));
    assertThat(rig.tallies.values().stream().mapToLong(HistoryTally::getLabels).sum()).isEqualTo(8);
  }

  @Test
  void aKeyThatIsNamedLaterGetsAllOldLabelsAndLosesThemWhenItIsNoLonger() {
    rig.start(PLAIN).settle();
    IntStream.range(0, 9).forEach(card -> rig.append("k" + card, row(card, card % 3, 1)));
    assertThat(echoes()).isEmpty();

    rig.start(BY_TERMINAL).settle();
    assertThat(rig.isKeptFor(BY_TERMINAL)).isTrue();
    assertThat(echoes()).hasSize(3).containsOnly(List.of(1.0, 1.0, 1.0));

    rig.start(PLAIN).settle();
    assertThat(rig.labels()).hasSize(9);
  }

  @Test
  void aStoreServesAModelThatReadsFewerKeysAndNoneThatReadsMore() {
    assertThat(LabelHeaders.serve(LabelHeaders.of(BY_TERMINAL), PLAIN)).isTrue();
    assertThat(LabelHeaders.serve(LabelHeaders.of(BY_TERMINAL), PLAIN.keeping(Keeping.NOTHING)))
        .isTrue();
    assertThat(LabelHeaders.serve(LabelHeaders.of(PLAIN), BY_TERMINAL)).isFalse();
  }

  private Collection<List<Double>> echoes() {
    return rig.observations().stream()
        .filter(label -> SeriesNames.isEcho(label.entity()))
        .collect(
            Collectors.groupingBy(
                Observation::entity, Collectors.mapping(Observation::label, Collectors.toList())))
        .values();
  }

  private static Row row(int card, int terminal, int label) {
    return CardPayments.with(
        CardPayments.record(CardPayments.START.plusSeconds(card), card, terminal, 5),
        "fraud",
        "" + label);
  }
}
