package io.cobrastreams.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.http.Site;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Readings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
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

    assertThat(concerns()).singleElement().asString().contains("no better", "recent-mean");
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
