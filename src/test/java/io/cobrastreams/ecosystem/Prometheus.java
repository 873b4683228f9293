package io.cobrastreams.ecosystem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.cli.Page;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** A real Prometheus that scrapes one instance, and is asked the dashboard's queries. */
final class Prometheus implements AutoCloseable {
  /** These begin the titles of the panels that only some pipelines fill. */
  static final String CLASSES = "Classes only";

  static final String FORECASTS = "Forecasts";

  private static final ObjectMapper JSON = new ObjectMapper();

  private final String address = "127.0.0.1:" + Components.freePort();
  private final Launched process;

  Prometheus(Path folder, Page scraped) throws IOException {
    Path program = Prerequisites.program("prometheus");
    Path settings =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            """
        global: {scrape_interval: 1s}
        scrape_configs:
          - {job_name: cobra, static_configs: [{targets: ["%s"]}]}
        """
                .formatted(URI.create(scraped.url()).getAuthority()));
    process =
        new Launched(
            folder,
            Map.of(),
            program,
            "--config.file=" + settings,
            "--web.listen-address=" + address,
            "--storage.tsdb.path=" + folder.resolve("tsdb"));
  }

  /**
   * Waits until each query of the panels with such titles has numbers, and keeps a pipeline busy.
   */
  void awaitData(Predicate<String> titles, Runnable meanwhile) {
    await()
        .atMost(Launched.PATIENCE)
        .pollInterval(Duration.ofMillis(500))
        .ignoreExceptionsInstanceOf(IOException.class)
        .untilAsserted(
            () -> {
              meanwhile.run();
              assertThat(answers(titles))
                  .isNotEmpty()
                  .allSatisfy(
                      (query, values) ->
                          assertThat(values).as(query).isNotEmpty().allMatch(value -> value >= 0));
            });
  }

  /** Returns the values of each query of the panels with such titles. */
  Map<String, List<Double>> answers(Predicate<String> titles) throws IOException {
    Map<String, List<Double>> answers = new LinkedHashMap<>();
    for (JsonNode panel :
        JSON.readTree(Path.of("config", "grafana-dashboard.json").toFile()).get("panels")) {
      if (titles.test(panel.get("title").asText())) {
        for (String written : panel.findValuesAsText("expr")) {
          String query = written.replace("$job", "cobra").replace("$__rate_interval", "1m");
          answers.put(
              query,
              ask("query?query=" + URLEncoder.encode(query, UTF_8)).findValues("value").stream()
                  .map(sample -> sample.get(1).asDouble(Double.NaN))
                  .toList());
        }
      }
    }
    return answers;
  }

  JsonNode ask(String route) throws IOException {
    try (InputStream reply =
        URI.create("http://" + address + "/api/v1/" + route).toURL().openStream()) {
      return JSON.readTree(reply).get("data");
    }
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
