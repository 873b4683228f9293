package io.cobrastreams.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.Promtool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Gives promtool an hour of one pipeline for each rule. Its series are those that a real server
 * shows for numbers or for classes, held steady but for the few that the case moves.
 */
class AlertRulesTest {
  private static final Path RULES = Path.of("config", "prometheus-alerts.yml").toAbsolutePath();

  /** What moves in any healthy pipeline, by the minute. */
  private static final Map<String, String> HEALTHY =
      Map.of(
          "cobra_predictions_total", "0+1000x60",
          "cobra_labels_received_total", "0+100x60",
          "cobra_judged_total", "0+100x60",
          "cobra_judged_covered_total", "0+90x60",
          "cobra_forecast_wait_seconds_count", "0+10x60",
          "cobra_challenger_loss_ratio", "1x60",
          "cobra_model_rmse", "2x60",
          "cobra_model_log_loss", "0.4x60",
          "cobra_live_pooled_log_loss", "0.4x60");

  /** A rule, a series, values at which the rule fires, and values just short of that. */
  private record Case(String rule, String metric, String firing, String quiet) {}

  private static final List<Case> OF_BOTH =
      List.of(
          new Case("CobraDown", "up", "1x55 0x4", "1x58 0x1"),
          new Case("CobraHasNoModel", "cobra_model_loaded", "0x60", "1x50 0x9"),
          new Case("CobraTopologyStalled", "cobra_topology_running", "1x50 0x9", "1x57 0x2"),
          new Case("CobraFallingBehind", "cobra_lag_records", "11000+10x60", "90000-1000x60"),
          new Case("CobraDeadLetters", "cobra_dead_letters_total", "0+11x60", "0+9x60"),
          new Case("CobraFitFailed", "cobra_last_fit_failed", "1x60", "1x55 0x4"),
          new Case("CobraModelRefused", "cobra_models_refused_total", "0x50 1x9", "0x10 1x49"),
          new Case(
              "CobraForecastsFailing", "cobra_forecasts_failed_total", "0x50 1x9", "0x10 1x49"),
          new Case(
              "CobraForecastsLate", "cobra_forecast_wait_seconds_sum", "0+9100x60", "0+8900x60"),
          new Case("CobraModelsHeldBack", "cobra_models_held_back", "1x60", "0x40 1x19"),
          new Case("CobraModelRolledBack", "cobra_rollbacks_total", "1x50 2x9", "1x50 0x1 1x7"),
          new Case("CobraChallengerWorse", "cobra_challenger_loss_ratio", "1.09x60", "1.07x60"),
          new Case("CobraChallengerBetter", "cobra_challenger_loss_ratio", "0.91x60", "0.93x60"),
          new Case("CobraModelOld", "cobra_model_age_seconds", "604800+60x60", "600000+60x60"),
          new Case("CobraNoBetterThanNaive", "cobra_live_naive_ratio", "1x60", "0.99x60"),
          new Case("CobraWorseThanMachine", "cobra_live_worse_than_machine", "1x60", "0x50 1x9"),
          new Case("CobraLabelsUnmatched", "cobra_labels_unmatched_total", "0+11x60", "0+9x60"),
          new Case(
              "CobraUnfamiliarRecords",
              "cobra_predictions_without_neighbors_total",
              "0+210x60",
              "0+190x60"),
          new Case("CobraFeatureDrift", "cobra_feature_drift", "0.26x60", "0.24x60"));

  private static final List<Case> OF_NUMBERS =
      List.of(
          new Case(
              "CobraLiveErrorHigh", "cobra_judged_squared_error_total", "0+950x60", "0+850x60"),
          new Case("CobraIntervalTooNarrow", "cobra_judged_covered_total", "0+79x60", "0+81x60"));

  private static final List<Case> OF_CLASSES =
      List.of(
          new Case("CobraLiveErrorHigh", "cobra_live_pooled_log_loss", "0.61x60", "0.59x60"),
          new Case("CobraIntervalTooNarrow", "cobra_live_pooled_coverage", "0.79x60", "0.81x60"));

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachRuleFiresAloneBeyondItsThresholdAndNotShortOfIt(boolean classes) throws Exception {
    List<Case> cases =
        Stream.concat(OF_BOTH.stream(), (classes ? OF_CLASSES : OF_NUMBERS).stream()).toList();
    String rules = Files.readString(RULES);
    assertThat(cases)
        .extracting(Case::rule)
        .hasSameElementsAs(
            Pattern.compile("(?<=alert: )\\w+")
                .matcher(rules)
                .results()
                .map(MatchResult::group)
                .toList());
    List<String> scraped =
        scrape(classes)
            .lines()
            .filter(line -> line.startsWith("cobra_") && rules.contains(metricOf(line)))
            .toList();

    ObjectNode file = Json.MAPPER.createObjectNode();
    file.putArray("rule_files").add(RULES.toString());
    ArrayNode tests = file.putArray("tests");
    for (boolean firing : List.of(true, false)) {
      ObjectNode test =
          tests.addObject().put("name", firing ? "firing" : "quiet").put("interval", "1m");
      ArrayNode series = test.putArray("input_series");
      ArrayNode alerts =
          test.putArray("promql_expr_test")
              .addObject()
              .put("expr", "group by (alertname, job) (ALERTS{alertstate='firing'})")
              .put("eval_time", "1h")
              .putArray("exp_samples");
      for (Case each : cases) {
        // The rule for a process that is down names the job.
        String job = each.metric.equals("up") ? "cobra" : each.rule;
        Map<String, String> moving = new HashMap<>(HEALTHY);
        if (classes) {
          // While only the rare class is labelled, this counter looks dire.
          moving.put("cobra_judged_covered_total", "0+10x60");
        }
        moving.put(each.metric, firing ? each.firing : each.quiet);
        Stream.concat(Stream.of("up 1"), scraped.stream())
            .forEach(line -> series.add(seriesOf(line, job, moving)));
        if (firing) {
          alerts
              .addObject()
              .put("labels", "{alertname='%s', job='%s'}".formatted(each.rule, job))
              .put("value", 1);
        }
      }
    }

    Promtool.accepts(
        "",
        "test",
        "rules",
        Files.writeString(folder.resolve("cases.yml"), file.toPrettyString()).toString());
  }

  private static ObjectNode seriesOf(String line, String job, Map<String, String> moving) {
    String metric = metricOf(line);
    int value = line.lastIndexOf(' ') + 1;
    String labels = line.substring(metric.length(), value).strip();
    return Json.MAPPER
        .createObjectNode()
        .put(
            "series",
            "%s{job='%s'%s"
                .formatted(metric, job, labels.isEmpty() ? "}" : "," + labels.substring(1)))
        .put("values", moving.getOrDefault(metric, line.substring(value) + "x60"));
  }

  private static String metricOf(String line) {
    return line.split("[ {]", 2)[0];
  }

  private static String scrape(boolean classes) throws Exception {
    try (Site site = new Site(null).serve(classes ? ClassRoutesTest.MODEL : Site.MODEL)) {
      site.stream(classes ? Churn.USUAL.rows(2, 500) : Site.rows(2, 500, 0));
      site.challenge();
      return site.get("/metrics").body();
    }
  }
}
