package io.cobrastreams.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.GeneratedDocs;
import io.cobrastreams.testing.Promtool;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.testing.Released;
import io.cobrastreams.topology.scoring.RequestFeed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.MockProducer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MetricsTest {
  private static final Path RULES = Path.of("config", "prometheus-alerts.yml");

  private final Site site = new Site(null);

  @AfterEach
  void stop() {
    site.close();
  }

  @Test
  void metricsTellWhatHappened() throws Exception {
    String page = busyPage();
    assertThat(value(page, "cobra_predictions_total")).isEqualTo(300);
    assertThat(value(page, "cobra_dead_letters_total{cause=\"unreadable\"}")).isEqualTo(1);
    assertThat(value(page, "cobra_dead_letters_total{cause=\"bad_value\"}")).isZero();
    assertThat(value(page, "cobra_model_version")).isEqualTo(7);
    assertThat(value(page, "cobra_model_age_seconds")).isCloseTo(60, within(5.0));
    assertThat(value(page, "cobra_fit_seconds_sum")).isEqualTo(2);
    assertThat(value(page, "cobra_lag_records{role=\"scoring\"}")).isEqualTo(12);
    assertThat(value(page, "cobra_feature_drift{feature=\"a\"}")).isGreaterThan(0.25);
    assertThat(page).contains("feature=\"<script>alert(\\\"x\\\\\\\")</script>\"");
  }

  @Test
  void theMetricsAndTheStatusCompareTheChallenger() throws Exception {
    assertThat(site.serve().get("/metrics").body()).doesNotContain("\ncobra_challenger");

    site.challenge();

    String page = site.get("/metrics").body();
    assertThat(value(page, "cobra_challenger_loss_ratio")).isEqualTo(0.8);
    assertThat(value(page, "cobra_challenger_loss_ratio_error")).isEqualTo(0.04);
    assertThat(value(page, "cobra_challenger_labels")).isEqualTo(400);
    assertThat(value(page, "cobra_rollbacks_total")).isOne();
    assertThat(site.get("/page/status").json().get("challenger").toString().replace('"', '\''))
        .isEqualTo(
            "{'version':'8','mode':'canary','share':0.1,'labels':400,'lossRatio':0.8,'standardError':0.04}");
  }

  @Test
  void theSizeOfTheHistoryIsThatWhichPredictionsRead() throws Exception {
    site.serve(Readings.model().knowing(Readings.hours(60, 70)));
    String page = site.get("/metrics").body();
    assertThat(value(page, "cobra_history_labels")).isEqualTo(70 * Readings.METERS);
    assertThat(value(page, "cobra_history_entities")).isEqualTo(Readings.METERS);
  }

  @Test
  void liveErrorIsKeptForEachVersionAndMachine() throws Exception {
    site.monitor.judged(prediction("1", 10), 13);
    site.monitor.judged(prediction("1", 10), 10.5);
    site.monitor.judged(prediction("2", 10), 10);
    String page = site.get("/metrics").body();
    assertThat(value(page, "cobra_live_rmse{model=\"1\"}")).isEqualTo(Math.sqrt(9.25 / 2));
    assertThat(value(page, "cobra_live_machine_rmse{machine=\"lasso\",model=\"2\"}")).isEqualTo(4);
    assertThat(value(page, "cobra_live_coverage{model=\"1\"}")).isEqualTo(0.5);
    assertThat(value(page, "cobra_judged_squared_error_total")).isEqualTo(9.25);
  }

  @Test
  void thePooledGaugesAreThePagesTiles() throws Exception {
    site.monitor.judged(prediction("1", 10), 13);
    site.monitor.judged(prediction("2", 10), 10);
    String page = site.get("/metrics").body();
    assertThat(value(page, "cobra_live_pooled_rmse"))
        .isEqualTo(Math.sqrt(4.5))
        .isEqualTo(site.get("/page/status").json().at("/feedback/latest/error").asDouble());
    assertThat(value(page, "cobra_live_pooled_coverage")).isEqualTo(0.5);
    assertThat(value(page, "cobra_live_age_seconds")).isBetween(0.0, 30.0);
  }

  @Test
  void onlyTheNewestVersionsAndTheServingOneKeepTheirSeries() throws Exception {
    site.serve();
    for (int version = 1; version <= 30; version++) {
      site.monitor.judged(prediction("" + version, 1), 1);
      site.get("/metrics");
    }
    assertThat(matches(site.get("/metrics").body(), "(?<=cobra_live_rmse\\{model=\")\\d+"))
        .containsExactlyInAnyOrder("7", "27", "28", "29", "30");
  }

  @Test
  void promtoolAcceptsTheMetricsWithAndWithoutAModel() throws Exception {
    Promtool.accepts(site.get("/metrics").body(), "check", "metrics");
    Promtool.accepts(busyPage(), "check", "metrics");
  }

  @Test
  void promtoolAcceptsTheRulesAndTheyFireWhenTheyShould() throws Exception {
    Promtool.accepts("", "check", "rules", RULES.toString());
    Promtool.accepts("", "test", "rules", "src/test/resources/prometheus-alerts-test.yml");
  }

  @Test
  void theRulesAndTheDashboardNameMetricsThatExist() throws Exception {
    String page = pagesOfEveryKindOfModel();

    assertThat(matches(page, "(?m)^cobra_\\w+"))
        .containsAll(matches(Files.readString(RULES), "cobra_\\w+"));
    List<String> series = matches(page, "(?m)^cobra_\\w+");
    List<String> queries =
        new ObjectMapper()
            .readTree(Path.of("config", "grafana-dashboard.json").toFile())
            .findValuesAsText("expr");
    assertThat(queries)
        .isNotEmpty()
        .allSatisfy(
            query -> assertThat(matches(query, "\\w+(?=\\{)")).isNotEmpty().isSubsetOf(series));
  }

  @Test
  void theManualListsEveryMetric() throws Exception {
    new RequestFeed(new MockProducer<>(), "features", site.monitor.registry).close();
    String page = pagesOfEveryKindOfModel();
    StringBuilder table =
        new StringBuilder("\n| Metric | Type | Labels | Meaning |\n|---|---|---|---|\n");
    for (String name : new TreeSet<>(matches(page, "(?<=# TYPE )cobra_\\w+(?<!_max)\\b"))) {
      String series = String.join("", matches(page, "(?m)(?<=^" + name + ")\\{.*"));
      table.append(
          "| `%s` | %s | %s | %s. |\n"
              .formatted(
                  name,
                  matches(page, "(?<=# TYPE " + name + " ).*").get(0),
                  String.join(", ", new TreeSet<>(matches(series, "(?<=[{,])\\w+(?==\")"))),
                  matches(page, "(?<=# HELP " + name + " ).*").get(0)));
    }
    GeneratedDocs.require("metrics.md", table.toString());
  }

  @Test
  void everyReleasedMetricIsStillThereWithItsLabels() throws Exception {
    String valuesOfLabelsAndSeries = "=\"(\\\\.|[^\"\\\\])*\"| \\S+$";
    assertThat(
            pagesOfEveryKindOfModel()
                .lines()
                .map(line -> line.replaceAll(valuesOfLabelsAndSeries, "")))
        .containsAll(Released.facts("metrics"));
  }

  private String pagesOfEveryKindOfModel() throws Exception {
    String pages = busyPage() + site.serve(Readings.model()).get("/metrics").body();
    ClassRoutesTest.judge(site.serve(ClassRoutesTest.MODEL), Churn.USUAL);
    return pages + site.get("/metrics").body();
  }

  private String busyPage() throws Exception {
    site.serve().stream(Site.rows(2, 300, 1));
    site.challenge();
    site.refuse("{oops", "It is not JSON.");
    site.monitor.fitFinished(Site.MODEL, Duration.ofSeconds(2));
    return site.get("/metrics").body();
  }

  private static Prediction prediction(String model, double value) {
    return new Prediction(
        value,
        value - 1,
        value + 1,
        5,
        model,
        List.of("lasso"),
        new double[] {6},
        List.of(),
        List.of());
  }

  private static double value(String page, String series) {
    return Double.parseDouble(matches(page, "(?m)(?<=^" + Pattern.quote(series) + " ).*").get(0));
  }

  private static List<String> matches(String text, String pattern) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .distinct()
        .toList();
  }
}
