package io.cobrastreams.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.http.Site;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.Logs;
import io.cobrastreams.testing.Readings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.streams.KafkaStreams.State;
import org.junit.jupiter.api.Test;

/** The page and the metrics must agree, so each test reads both. */
class ConcernsTest implements Deployment {
  private final Monitor monitor = new Monitor();
  private final Metrics metrics = new Metrics(monitor, this);
  private final List<PublishedModel> catalog = new ArrayList<>();
  private long serving = 1;
  private OptionalLong pin = OptionalLong.empty();

  @Test
  void aFreshModelThatPredictsWellRaisesNone() {
    publish(true, Duration.ofDays(6));
    judge(Site.MODEL, Site.rows(2, 300, 0), 0);

    assertThat(concerns()).isEmpty();
    assertThat(metric("cobra_live_naive_ratio")).isLessThan(0.2);
    assertThat(metric("cobra_models_held_back")).isZero();
    assertThat(metric("cobra_last_fit_failed")).isZero();
  }

  @Test
  void heldBackModelsAreCountedUntilOneIsPromoted() {
    publish(true, Duration.ZERO);
    publish(false, Duration.ZERO);
    publish(false, Duration.ZERO);

    assertThat(concerns()).singleElement().asString().contains("last 2", "Verdict 3.", "pin 3");
    assertThat(metric("cobra_models_held_back")).isEqualTo(2);

    publish(true, Duration.ZERO);
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aHeldBackModelThatAPinServesIsNoConcern() {
    publish(true, Duration.ZERO);
    publish(false, Duration.ZERO);
    serving = 2;

    assertThat(concerns()).isEmpty();
  }

  @Test
  void anOldModelIsNamedWithItsLikelyCause() {
    publish(true, Duration.ofDays(9));
    assertThat(concerns()).singleElement().asString().contains("9 days old", "trainer");

    pin = OptionalLong.of(1);
    assertThat(concerns()).singleElement().asString().contains("unpin");
  }

  @Test
  void aFailedFitStandsUntilAnotherSucceeds() {
    monitor.fitFailed("Too few rows.");
    monitor.fitStarted(10);
    monitor.fitProgress("ridge", 1, 2);

    assertThat(concerns()).containsExactly("The last fit failed. Too few rows.");
    assertThat(metric("cobra_last_fit_failed")).isOne();

    monitor.fitFinished(Site.MODEL, Duration.ZERO);
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aModelThatLosesToTheMeanIsNamedThoughEachVersionHasFewLabels() {
    for (int version = 1; version <= 10; version++) {
      assertThat(concerns()).isEmpty();
      judge(Site.MODEL.withVersion("" + version), Site.rows(version, 10, 0), 8);
    }

    assertThat(concerns())
        .satisfiesExactly(
            naive -> assertThat(naive).contains("no better", "recent-mean"),
            coverage -> assertThat(coverage).contains("Only 0.0%", "in their interval"));
    assertThat(metric("cobra_live_naive_ratio")).isGreaterThan(1.5);
  }

  @Test
  void aModelWithATimeIsComparedWithTheLastLabel() {
    List<Row> rows = Readings.hours(60, 90);
    judge(Readings.model().knowing(rows), rows, 0);

    double squares = 0;
    List<Row> hourBefore = Readings.hours(59, 89);
    for (int i = 0; i < rows.size(); i++) {
      squares +=
          Math.pow(new Label("load").of(rows.get(i)) - new Label("load").of(hourBefore.get(i)), 2);
    }
    assertThat(metric("cobra_live_naive_rmse{forecast=\"last-label\"}"))
        .isCloseTo(Math.sqrt(squares / rows.size()), within(1e-9));
    assertThat(monitor.liveError.latest().flatMap(LiveScore::againstNaive).orElseThrow().forecast())
        .isEqualTo("last-label");
  }

  @Test
  void aMachineThatClearlyBeatsCobraIsNamedAndLoggedOnce() {
    judgeTwoSizes(2, 2);

    assertThat(concerns())
        .singleElement()
        .asString()
        .contains("clearly worse than its machine sharp", "RMSE is 2.");
    assertThat(metric("cobra_live_best_machine_ratio{scale=\"plain\"}")).isCloseTo(2, within(0.3));
    assertThat(metric("cobra_live_worse_than_machine{scale=\"plain\"}")).isOne();
    assertThat(
            Logs.of(
                "io.cobrastreams.monitor",
                () -> {
                  monitor.tick();
                  monitor.tick();
                }))
        .isEqualTo(concerns());
  }

  @Test
  void aLossOnSmallEntitiesIsNotHiddenByLargeOnes() {
    judgeTwoSizes(0.8, 2);

    assertThat(concerns()).singleElement().asString().contains("sharp", "entities' own scales");
    assertThat(metric("cobra_live_worse_than_machine{scale=\"plain\"}")).isZero();
    assertThat(metric("cobra_live_worse_than_machine{scale=\"own\"}")).isOne();
  }

  @Test
  void aLossThatChanceExplainsIsNoConcern() {
    judgeTwoSizes(1, 1);
    monitor.judged(prediction(30_000, 0, 1000), 0);

    assertThat(metric("cobra_live_best_machine_ratio{scale=\"plain\"}")).isGreaterThan(1.3);
    assertThat(concerns()).isEmpty();
    assertThat(Logs.of("io.cobrastreams.monitor", monitor::tick)).isEmpty();
  }

  @Test
  void aMachineThatGivesBetterProbabilitiesIsNamed() {
    for (Row row : Churn.USUAL.rows(1, 1000)) {
      double chance = Churn.USUAL.probability(row);
      double logOdds = Math.log(chance / (1 - chance));
      Prediction timid =
          chanceOfYes(0.25 + chance / 2)
              .withLogOdds(List.of("blind", "sharp"), new double[] {0, logOdds});
      monitor.judged(timid, row.text(2));
    }

    assertThat(concerns()).singleElement().asString().contains("machine sharp", "log loss");
    assertThat(metric("cobra_live_machine_log_loss{machine=\"blind\",model=\"1\"}"))
        .isCloseTo(Math.log(2), within(1e-9));
  }

  @Test
  void aRareClassWhoseNegativesComeInBatchesIsJudgedOnCompleteDays() {
    Churn rare = new Churn(-7.5, 2);
    int perDay = 4000;
    List<Row> rows = rare.rows(1, 4 * perDay);
    for (int day = 0; day < 4; day++) {
      judgeDay(rare, rows, day * perDay, perDay, "Yes");
      assertThat(concerns()).isEmpty();
      if (day > 0) {
        judgeDay(rare, rows, (day - 1) * perDay, perDay, "No");
        assertThat(metric("cobra_live_naive_ratio")).isBetween(0.4, 0.9);
        assertThat(metric("cobra_live_auc{model=\"1\"}")).isGreaterThan(0.9);
      }
    }

    // The positives of the last day are there, but do not count until its negatives are.
    assertThat(metric("cobra_live_pooled_base_rate"))
        .isCloseTo(
            rows.stream().mapToDouble(rare::probability).average().orElseThrow(),
            withinPercentage(40));
  }

  @Test
  void oneClassAloneGivesNoVerdict() {
    IntStream.range(0, 2000).forEach(time -> monitor.judged(chanceOfYes(0.01), "No", time));

    assertThat(concerns()).isEmpty();
    assertThat(metrics.scrape()).doesNotContain("cobra_live_naive_ratio");
  }

  @Test
  void theFiguresMoveOnWhenTheCommonestClassCeases() {
    IntStream.range(0, 3000)
        .forEach(time -> monitor.judged(chanceOfYes(0.01), time < 2000 ? "No" : "Yes", time));

    assertThat(metric("cobra_live_pooled_accuracy")).isLessThan(0.05);
    assertThat(concerns()).anyMatch(concern -> concern.contains("no better"));
  }

  @Test
  void recordsDatedInTheFutureDoNotHoldTheFiguresStill() {
    IntStream.range(0, 1000)
        .forEach(
            row -> monitor.judged(chanceOfYes(0.01), row % 2 == 0 ? "No" : "Yes", Long.MAX_VALUE));
    IntStream.range(0, 1000)
        .forEach(row -> monitor.judged(chanceOfYes(0.5), row % 2 == 0 ? "No" : "Yes"));

    assertThat(metric("cobra_live_pooled_log_loss")).isCloseTo(Math.log(2), within(1e-9));
  }

  private void judgeDay(Churn world, List<Row> rows, int first, int count, String trueClass) {
    IntStream.range(first, first + count)
        .filter(time -> rows.get(time).text(2).equals(trueClass))
        .forEach(
            time ->
                monitor.judged(chanceOfYes(world.probability(rows.get(time))), trueClass, time));
  }

  private static Prediction chanceOfYes(double chance) {
    Classification said =
        new Classification(
            "y", new Classes(List.of("No", "Yes")), new double[] {1 - chance, chance}, 0.05);
    return new Prediction(said, 5, "1", List.of(), List.of(), null);
  }

  /** Judges an entity of size 1,000 and one of size 1, with COBRA's errors in those of "sharp". */
  private void judgeTwoSizes(double errorOnLarge, double errorOnSmall) {
    Random random = new Random(1);
    for (int row = 0; row < 1000; row++) {
      double size = row % 2 == 0 ? 1000 : 1;
      double truth = 100 * size;
      double error = size * random.nextGaussian();
      monitor.judged(
          prediction(truth + error * (size > 1 ? errorOnLarge : errorOnSmall), truth + error, size),
          truth);
    }
  }

  private static Prediction prediction(double value, double sharp, double size) {
    return new Prediction(
        value,
        value - 4 * size,
        value + 4 * size,
        5,
        "1",
        List.of("blind", "sharp"),
        new double[] {0, sharp},
        List.of(),
        List.of());
  }

  private void judge(CobraModel model, List<Row> rows, double shift) {
    Label label = new Label(model.schema().label());
    rows.forEach(row -> monitor.judged(model.predict(row), label.of(row) + shift));
  }

  private void publish(boolean promoted, Duration age) {
    int version = catalog.size() + 1;
    catalog.add(
        new PublishedModel(
            version,
            Instant.now().minus(age),
            PublishedModel.Origin.TRAINER,
            "y",
            400,
            1,
            Duration.ZERO,
            1000,
            promoted,
            "Verdict " + version + "."));
  }

  private List<String> concerns() {
    return Concerns.of(this, monitor);
  }

  private double metric(String series) {
    return metrics
        .scrape()
        .lines()
        .filter(line -> line.startsWith(series + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public Optional<CobraModel> serving() {
    return Optional.of(Site.MODEL.withVersion("" + serving));
  }

  @Override
  public List<PublishedModel> history() {
    return catalog;
  }

  @Override
  public OptionalLong pinned() {
    return pin;
  }

  @Override
  public List<RoleStatus> roles() {
    return List.of(new RoleStatus("training", State.RUNNING, false, 0));
  }
}
