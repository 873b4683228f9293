package io.cobrastreams.promotion;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.streams.World;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.ValidatedModel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GateTest {
  private static final int OLD = 300;
  private static final List<Row> OLD_ROWS = World.USUAL.rows(0, OLD);
  private static final Served SERVING =
      new Served(7, new Trainer(World.QUICK).train(OLD_ROWS), OLD - 1);
  private static final TrainingSettings BLIND =
      TrainingSettings.forLabel("y").machines(List.of("ridge")).ignore(List.of("a")).build();

  /** Judges a fit on the serving model's rows and some newer ones. */
  private static Verdict judge(Served serving, TrainingSettings settings, List<Row> newer) {
    return judge(
        serving, new Trainer(settings), Stream.concat(OLD_ROWS.stream(), newer.stream()).toList());
  }

  private static Verdict judge(Served serving, Trainer trainer, List<Row> rows) {
    return judge(serving, trainer.validate(rows, Progress.SILENT), rows);
  }

  /** Judges a fit on rows whose places in the list are the times at which they came. */
  static Verdict judge(Served serving, ValidatedModel candidate, List<Row> rows) {
    List<FittedRow> sample =
        IntStream.range(0, rows.size())
            .mapToObj(i -> new FittedRow(rows.get(i), UTF_8.encode(rows.get(i).toString()), i, i))
            .toList();
    return Gate.judge(candidate, sample, serving, 0.25);
  }

  private static List<Row> withNoise(List<Row> rows, double spread) {
    Random noise = new Random(1);
    return rows.stream()
        .map(
            row ->
                Row.builder()
                    .number("a", row.number(0))
                    .number("b", row.number(1))
                    .text("shop", row.text(2))
                    .number("y", row.number(3) + spread * noise.nextGaussian())
                    .build())
        .toList();
  }

  @Test
  void aClearlyWorseModelIsHeldBackWithTheReason() {
    Verdict verdict = judge(SERVING, BLIND, World.USUAL.rows(OLD, OLD + 100));
    assertThat(verdict.promoted()).isFalse();
    assertThat(verdict.reason()).startsWith("Clearly worse").contains("model 7", "newest 100 rows");
  }

  @Test
  void aClearlyWorseModelIsHeldBackEvenWithNoNewRows() {
    Verdict verdict = judge(SERVING, BLIND, List.of());
    assertThat(verdict.promoted()).isFalse();
    assertThat(verdict.reason()).contains("too few rows are new");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 19, 20, 25, 40, 100, 600})
  void moreRowsOfTheSameWorldPass(int count) {
    assertThat(judge(SERVING, World.QUICK, World.USUAL.rows(OLD, OLD + count)).promoted()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 100, 600})
  void aChangedWorldPassesThoughTheNewModelsOwnErrorIsFarHigher(int count) {
    assertThat(judge(SERVING, World.QUICK, World.CHANGED.rows(OLD, OLD + count)).promoted())
        .isTrue();
  }

  @Test
  void aFewWildLabelsThatTheFitSetAsideDoNotHoldItBack() {
    assertThat(judge(SERVING, World.QUICK, new World(1e6).rows(OLD, OLD + 5)))
        .matches(Verdict::promoted)
        .extracting(Verdict::reason)
        .asString()
        .startsWith("RMSE 0.1");
  }

  @Test
  void shuffledLabelsAreHeldBackWhereRowsHaveTextsOfDifferentLengths() {
    List<Row> plain = World.USUAL.rows(0, 2 * OLD);
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < plain.size(); i++) {
      String note =
          random
              .ints(2 + i % 6, 0, 40)
              .mapToObj(word -> "word" + word)
              .collect(Collectors.joining(" "));
      double label = plain.get(i < OLD ? i : random.nextInt(OLD)).number(3);
      rows.add(
          Row.of(
              Map.of(
                  "a",
                  plain.get(i).number(0),
                  "b",
                  plain.get(i).number(1),
                  "note",
                  note,
                  "y",
                  label)));
    }
    Trainer trainer = new Trainer(World.QUICK);
    Served serving = new Served(7, trainer.train(rows.subList(0, OLD)), OLD - 1);

    assertThat(judge(serving, trainer, rows).reason())
        .startsWith("The newest labels do not follow");
  }

  @Test
  void aBatchOfSenselessLabelsIsHeldBack() {
    Verdict verdict =
        judge(SERVING, World.QUICK, withNoise(World.USUAL.rows(OLD, OLD + 100), 1000));
    assertThat(verdict.promoted()).isFalse();
    assertThat(verdict.reason()).startsWith("The newest labels do not follow the features");
  }

  @Test
  void aNoisierWorldPassesSoThatIntervalsWiden() {
    assertThat(
            judge(SERVING, World.QUICK, withNoise(World.USUAL.rows(OLD, OLD + 300), 0.5))
                .promoted())
        .isTrue();
  }

  @Test
  void copiesOfFittedRowsAreNoTest() {
    assertThat(judge(SERVING, World.QUICK, OLD_ROWS).reason()).contains("too few rows are new");
  }

  @Test
  void aServingModelThatRefusesGapsStillJudgesRowsThatHaveThem() {
    Served refusing = new Served(7, SERVING.model().refusingGaps(), OLD - 1);
    List<Row> withGaps =
        World.USUAL.rows(OLD, OLD + 100).stream()
            .map(row -> Row.of(Map.of("a", row.number(0), "b", row.number(1), "y", row.number(3))))
            .toList();

    assertThat(judge(refusing, BLIND, withGaps).reason()).startsWith("Clearly worse");
  }

  @Test
  void aServingModelThatHasMemorizedReplayedRowsHasNoLead() {
    Trainer trees =
        new Trainer(TrainingSettings.forLabel("y").machines(List.of("extra-trees")).build());
    Served memorizing = new Served(7, trees.train(OLD_ROWS), -1);

    assertThat(judge(memorizing, trees, OLD_ROWS).promoted()).isTrue();
  }

  @Test
  void withATimeColumnBothModelsAreJudgedOnTheNewestRowsWithTheirHistory() {
    Trainer timed =
        new Trainer(
            TrainingSettings.forLabel("y")
                .time("t")
                .machines(List.of("ridge", "last-label"))
                .build());
    Random random = new Random(1);
    List<Row> walk = new ArrayList<>();
    for (double level = 0; walk.size() < 500; level += random.nextGaussian()) {
      walk.add(
          Row.of(
              Map.of(
                  "t",
                  Instant.ofEpochSecond(1_700_000_000L + 3600L * walk.size()).toString(),
                  "y",
                  level)));
    }
    Served serving = new Served(7, timed.train(walk.subList(0, 400)), 399);

    Verdict verdict = judge(serving, timed, walk);

    assertThat(verdict.promoted()).isTrue();
    // A step has a variance of 1. Without history the error is far higher, and with a leak far
    // lower.
    assertThat(verdict.reason())
        .containsPattern("RMSE (0\\.[89]|1\\.[0-2])\\d* against model 7's (0\\.[89]|1\\.[0-2])");
  }

  @Test
  void aModelOfAnotherLabelPasses() {
    TrainingSettings other =
        TrainingSettings.forLabel("b").machines(List.of("ridge")).ignore(List.of("y")).build();
    assertThat(judge(SERVING, other, List.of()))
        .isEqualTo(new Verdict(true, "Model 7 predicts another label."));
  }

  @Test
  void aModelPassesWhenTheServingOneCannotReadTheNewRows() {
    List<Row> elsewhere =
        IntStream.range(0, 50).mapToObj(i -> Row.of(Map.of("z", i, "y", i))).toList();
    Served stranger = new Served(7, new Trainer(World.QUICK).train(elsewhere), OLD - 1);
    assertThat(judge(stranger, BLIND, World.USUAL.rows(OLD, OLD + 100)))
        .isEqualTo(new Verdict(true, "Model 7 cannot score the new rows."));
  }
}
