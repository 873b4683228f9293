package io.cobrastreams.ecosystem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.cli.Page;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Kafka;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.InChromium;
import io.cobrastreams.testing.Shops;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;

/** A trainer and a scorer that forecast shops. The page is the scorer's, which has no whole row. */
class EntityPageIT extends InChromium {
  private static final int DAYS = 84;
  private static final int STEPS = 7;
  private static final String TURNED = "<b>West</b>";
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir static Path folder;
  private static final List<Row> ROWS = new ArrayList<>();
  private static Cluster cluster;
  private static Cobra trainer;
  private static Cobra scorer;

  @BeforeAll
  static void start() {
    Random random = new Random(1);
    for (int shop = 1; shop <= 11; shop++) {
      ROWS.addAll(
          withTown(
              Shops.of("Shop " + shop, 50 + 10 * shop, 0, DAYS, random),
              shop == 7 ? "Nice" : "Lyon"));
    }
    // Its week turns round, and from then on repeats itself almost exactly.
    ROWS.addAll(withTown(Shops.of(TURNED, 100, 0, DAYS - 35, random), "Lyon"));
    ROWS.addAll(
        withTown(
            IntStream.range(DAYS - 35, DAYS)
                .mapToObj(day -> Shops.row(day, TURNED, 160 - 20 * (day % 7) + random.nextDouble()))
                .toList(),
            "Lyon"));
    cluster = TestBroker.cluster();
    Kafka.sendRows(cluster, cluster.topics().training(), ROWS);
    trainer =
        run(
            "training",
            "--label=y",
            "--time=t",
            "--entity=town,shop",
            "--horizon=" + STEPS,
            "--machines=ridge,smoothing");
    scorer = run("scoring");
    Page page = Page.of(scorer);
    await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_model_loaded") == 1);
  }

  @AfterAll
  static void stop() {
    scorer.close();
    trainer.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1280, 360})
  void anEntityIsFoundAndItsForecastIsThatOfTheTopic(int width) throws Exception {
    JsonNode forecast = forecastOf("Shop 7");
    visit(Page.of(scorer).url(), width, "light");
    awaitText("entities", "Find by town, shop");

    browser.findElement(By.id("search-text")).sendKeys("nice, sh");
    Kafka.eventually().until(() -> texts("#found a").equals(List.of("Nice, Shop 7")));
    browser.findElement(By.cssSelector("#found a")).click();

    awaitText(
        "entity",
        "Nice, Shop 7",
        "The forecast",
        "The newest prediction, for 2024-03-24",
        "Baseline");
    assertInView("#entity svg[role=img]");
    assertThat(texts("#entity .steps td:first-child")).hasSize(1 + STEPS).endsWith("2024-03-31");
    List<String> expected = texts("#entity .steps td:nth-child(2)");
    for (int step = 0; step < STEPS; step++) {
      assertThat(Double.parseDouble(expected.get(1 + step)))
          .isCloseTo(forecast.at("/steps/" + step + "/prediction").asDouble(), within(0.06));
    }
    assertThat(browser.findElements(By.cssSelector("#entity .area, #entity .curve")))
        .hasSize(5)
        .allMatch(path -> path.getRect().getHeight() > 5);
    assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
        .isEqualTo((long) width);
    screenshot("entity-" + width);
  }

  @Test
  void theEntityThatLosesToTheNaiveForecastLeadsTheListAndItsNameStaysText() throws Exception {
    forecastOf(TURNED);
    visit(Page.of(scorer).url(), 1280, "dark");

    awaitText("worst", " of 12.");
    assertThat(texts("#worst a")).hasSize(10).startsWith("Lyon, " + TURNED);
    awaitText(
        "entity",
        "Lyon, " + TURNED,
        "Worse than the naive forecast (same slot last week)",
        "The forecast");
    browser.findElement(By.id("search-text")).sendKeys("<i>");
    awaitText("found", "No entity", "<i>");
    assertThat(browser.findElements(By.cssSelector("main :is(b, i)"))).isEmpty();
    screenshot("entity-worst");
  }

  @Test
  void everyInstanceShowsThePredictionsThatTheModelsFileMakes() throws Exception {
    String version = forecastOf("Shop 3").get("model").asText();
    Path file = folder.resolve("model.cobra");
    assertThat(command("models", "export", version, file).status()).isZero();
    CobraModel model = CobraModel.load(file);
    List<Row> own = Shops.where(ROWS, row -> Shops.shop(row).equals("Shop 3"));

    for (Cobra instance : List.of(trainer, scorer)) {
      String key = get(instance, "page/entities?text=", "SHOP 3").get(0).get("key").asText();
      JsonNode points = get(instance, "page/entity?key=", key).get("points");

      assertThat(points).hasSize(DAYS);
      for (int day = 0; day < DAYS; day++) {
        Prediction expected = model.predict(own.get(day));
        assertThat(
                Stream.of("truth", "prediction", "lower", "upper")
                    .map(points.get(day)::get)
                    .map(JsonNode::asDouble))
            .containsExactly(
                Shops.label(own.get(day)), expected.value(), expected.lower(), expected.upper());
      }
    }
  }

  @Test
  void theDashboardsQueriesOfForecastsHaveData() throws Exception {
    try (Prometheus prometheus = new Prometheus(folder, Page.of(scorer))) {
      forecastOf("Shop 1");
      // A row of future columns renews a forecast, here with no other outcome.
      List<Row> future =
          List.of(Row.of(Map.of("t", "2025-01-01", "town", "Lyon", "shop", "Shop 1")));
      prometheus.awaitData(
          title -> title.startsWith(Prometheus.FORECASTS),
          () -> Kafka.sendRows(cluster, cluster.topics().features(), future));
    }
  }

  /** Waits for the topic's record, as {@code cobra tail} prints it. */
  private static JsonNode forecastOf(String shop) throws IOException {
    String newest = "\"origin\":\"" + Shops.START.plusDays(DAYS - 1);
    return JSON.readTree(
        Kafka.eventually()
            .pollInterval(Duration.ofMillis(500))
            .until(
                () ->
                    command("tail", "forecasts", "--no-follow")
                        .out()
                        .lines()
                        .filter(line -> line.contains('"' + shop + '"') && line.contains(newest))
                        .reduce((earlier, later) -> later),
                Optional::isPresent)
            .orElseThrow());
  }

  private static JsonNode get(Cobra instance, String route, String value) {
    URI address = URI.create(Page.of(instance).url() + route + URLEncoder.encode(value, UTF_8));
    return Kafka.eventually()
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(
            () -> {
              try (InputStream reply = address.toURL().openStream()) {
                return JSON.readTree(reply);
              }
            },
            Objects::nonNull);
  }

  private static List<Row> withTown(List<Row> rows, String town) {
    return rows.stream()
        .map(
            row ->
                Row.builder()
                    .text("t", row.text(0))
                    .text("town", town)
                    .text("shop", Shops.shop(row))
                    .number("y", Shops.label(row))
                    .build())
        .toList();
  }

  private static Cobra connected() {
    return new Cobra()
        .with("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers())
        .with("COBRA_NAME", cluster.name());
  }

  private static Cobra.Result command(Object... words) {
    return connected().start(words).await();
  }

  private static Cobra run(String role, String... options) {
    return connected()
        .with("COBRA_DATA_DIR", folder.resolve(role).toString())
        .with("COBRA_HTTP_PORT", "0")
        .start(Stream.concat(Stream.of("run", "--role", role), Stream.of(options)).toArray());
  }
}
