package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.catalog.Decision;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.testing.Logs;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the trainer does with labels that come after a fit. */
class GateOnNewLabelsTest {
  private static final World OFF = new World(3.5);

  @AutoClose private TrainingRig rig = rig(StreamSettings.builder());

  private static TrainingRig rig(StreamSettings.Builder settings) {
    TrainingRig rig = new TrainingRig(settings, World.QUICK);
    rig.serve(World.USUAL.model());
    return rig;
  }

  private static List<Row> shuffled(int from, int to) {
    List<Row> labels = World.USUAL.rows(from + 10_000, to + 10_000);
    List<Row> rows = World.USUAL.rows(from, to);
    return IntStream.range(0, rows.size())
        .mapToObj(
            i ->
                Row.of(
                    Map.of(
                        "a",
                        rows.get(i).number(0),
                        "b",
                        rows.get(i).number(1),
                        "shop",
                        rows.get(i).text(2),
                        "y",
                        labels.get(i).number(3))))
        .toList();
  }

  private long candidate() {
    return rig.catalog().lineup().candidate();
  }

  @Test
  void aCandidateWaitsForNewLabelsAndThenServes() {
    rig.fit(World.USUAL.rows(1000, 1200));
    rig.flow(World.USUAL.rows(1200, 1280), 10);
    assertThat(candidate()).isEqualTo(2);
    assertThat(rig.serving()).isOne();

    rig.flow(World.USUAL.rows(1280, 1320), 10);

    assertThat(rig.serving()).isEqualTo(2);
    assertThat(rig.verdictOn(2)).contains("±").endsWith("on 100 labels that neither had seen.");
  }

  @Test
  void whenTheLabelsStopTheValidationDecidesAndSaysSo() {
    rig.fit(OFF.rows(1000, 1200));
    rig.flow(World.USUAL.rows(1200, 1210), 5);
    assertThat(candidate()).isEqualTo(2);

    rig.pass(Duration.ofSeconds(3));

    assertThat(rig.serving()).isEqualTo(2);
    assertThat(rig.verdictOn(2)).contains("by validation");
  }

  @Test
  void labelsThatComeEveryTenSecondsAreWaitedFor() {
    for (int row = 1000;
        row < 1300 && rig.catalog().find(2).filter(fit -> candidate() != 2).isEmpty();
        row++) {
      rig.send(World.USUAL.rows(row, row + 1));
      rig.pass(Duration.ofSeconds(10));
    }

    assertThat(rig.verdictOn(2)).endsWith("on 100 labels that neither had seen.");
  }

  @Test
  void aCandidateThatWinsOnlyOnNoiseIsHeldBack() {
    rig.fit(shuffled(1000, 1200));
    rig.flow(shuffled(1200, 1320), 10);

    assertThat(rig.serving()).isOne();
    assertThat(rig.verdictOn(2))
        .startsWith("The newest labels do not follow")
        .endsWith("neither had seen.");
  }

  @Test
  void aWildLabelDoesNotHideThatACandidateIsWorse() {
    rig.fit(OFF.rows(1000, 1200));
    rig.send(new World(1e6).rows(1200, 1202));
    rig.flow(World.USUAL.rows(1202, 1322), 10);

    assertThat(rig.verdictOn(2)).startsWith("Clearly worse").endsWith("neither had seen.");
  }

  @Test
  void aPromotedModelThatProvesClearlyWorseIsRolledBackWithAWarning() {
    rig.fit(OFF.rows(1000, 1200));
    rig.settle();
    assertThat(rig.serving()).isEqualTo(2);

    List<String> log =
        Logs.of("io.cobrastreams.topology", () -> rig.flow(World.USUAL.rows(1200, 1320), 10));

    assertThat(rig.serving()).isOne();
    assertThat(rig.catalog().lineup().rollbacks()).isOne();
    assertThat(log)
        .anyMatch(line -> line.startsWith("Model 2 no longer serves. Rolled back. Clearly worse"));
  }

  @Test
  void noiseRollsNothingBack() {
    rig.fit(new World(6).rows(1000, 1200));
    rig.settle();

    rig.flow(shuffled(1200, 1320), 10);

    assertThat(rig.serving()).isEqualTo(2);
  }

  @Test
  void aModelThatWasPromotedByHandIsRolledBackToo() {
    rig.serve(OFF.model());
    rig.decide(Decision.pin(1));
    rig.decide(Decision.promote(2));

    rig.flow(World.USUAL.rows(1200, 1320), 10);

    assertThat(rig.serving()).isOne();
  }

  @Test
  void aPinnedModelIsNotRolledBack() {
    rig.serve(OFF.model());
    rig.decide(Decision.promote(1));
    rig.decide(Decision.promote(2));
    rig.decide(Decision.pin(2));
    rig.flow(World.USUAL.rows(1320, 1440), 10);

    assertThat(rig.catalog().lineup().rollbacks()).isZero();
  }

  @Test
  void withoutTheGateNothingWaitsAndNothingIsRolledBack() {
    rig.close();
    rig = rig(StreamSettings.builder().gate(false));
    rig.fit(OFF.rows(1000, 1200));

    rig.flow(World.USUAL.rows(1200, 1220), 10);
    assertThat(rig.serving()).isEqualTo(2);

    rig.flow(World.USUAL.rows(1220, 1340), 10);
    assertThat(rig.serving()).isEqualTo(2);
  }

  @Test
  void theChallengerIsComparedOnTheSameLabelsAndNeverPromotedUnasked() {
    CobraModel champion = OFF.model();
    rig.serve(champion);
    rig.decide(Decision.challenge(1, 0.1));
    List<Row> rows = World.USUAL.rows(1000, 1200);

    rig.flow(rows, 20);
    rig.pass(Duration.ofMillis(1500));

    Comparison comparison = rig.catalog().comparison().orElseThrow();
    assertThat(comparison.labels()).isEqualTo(200);
    assertThat(comparison.loss().ratio())
        .isCloseTo(error(World.USUAL.model(), rows) / error(champion, rows), within(1e-9));
    assertThat(comparison.loss().standardError()).isBetween(0.001, 0.05);
    assertThat(rig.serving()).isEqualTo(2);
  }

  private static double error(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToDouble(row -> Math.pow(model.predict(row).value() - row.number(3), 2))
        .sum();
  }
}
