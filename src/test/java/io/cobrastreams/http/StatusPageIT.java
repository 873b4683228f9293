package io.cobrastreams.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.evaluation.CrossValidation;
import io.cobrastreams.evaluation.report.EvaluationReport;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.Prerequisites;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.testing.Synthetic;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Uses the page in headless Chromium, and leaves screenshots in target/screenshots. */
class StatusPageIT {
  private static final Logger SELENIUM_LOG = Logger.getLogger("org.openqa.selenium");

  private static ChromeDriver browser;

  @BeforeAll
  static void open() {
    // Selenium warns that it has no bindings for this Chromium's DevTools, which are not used.
    SELENIUM_LOG.setLevel(Level.SEVERE);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Prerequisites.program("chromium").toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-sync",
                "--disable-background-networking",
                "--disable-component-update",
                "--hide-scrollbars");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    ChromeDriverService driver =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(Prerequisites.program("chromedriver").toFile())
            .build();
    browser = new ChromeDriver(driver, options);
  }

  @AfterAll
  static void close() {
    if (browser != null) {
      browser.quit();
    }
  }

  @Test
  void thePageSaysThatThereIsNoModelAndShowsOneWhenItComes() throws Exception {
    try (Site site = new Site(null)) {
      site.monitor.sampled(12);
      visit(site, 1280, "light");
      awaitText("waiting", "No model yet", "12 rows", "cobra send training");
      assertThat(browser.findElement(By.id("record")).isDisplayed()).isFalse();
      screenshot("no-model");

      site.serve();

      awaitText("tiles", "v7");
      assertThat(browser.findElement(By.id("waiting")).isDisplayed()).isFalse();
    }
    awaitText("offline", "does not answer");
  }

  @Test
  void theFormScoresARecordAndMarkupFromUsersStaysText() throws Exception {
    try (Site site = busySite()) {
      visit(site, 1280, "light");
      awaitText("drift", Site.ODD, "large");
      awaitText("fields", Site.ODD);
      awaitText("letters", "<img src=x onerror=alert(1)>", "<b>Unreadable</b>");
      awaitText("machines", "COBRA", "lasso", "ridge");
      awaitText("history", "serving");
      awaitText("live", "300 joined");
      assertThat(browser.findElements(By.cssSelector("#calibration path"))).hasSize(2);

      score("0.5", "1", "red");

      Prediction expected =
          Site.MODEL.explain(Row.of(Map.of("a", 0.5, Site.ODD, 1.0, "color", "red")), 10);
      awaitText("answer", "from " + expected.neighbors() + " neighbors");
      assertThat(
              Double.parseDouble(browser.findElement(By.cssSelector("#answer .figure")).getText()))
          .isBetween(expected.value() - 0.001, expected.value() + 0.001);
      assertThat(browser.findElements(By.cssSelector("#answer .scroll:last-child tbody tr")))
          .isNotEmpty()
          .hasSameSizeAs(expected.closest());
      awaitText("answer", "Baseline", "color");
      assertThat(browser.findElements(By.cssSelector("#answer .sides .bar"))).hasSize(3);
      awaitText("importance", "color", "%");
      assertThat(browser.findElements(By.cssSelector("main :is(script, img, b)"))).isEmpty();
      assertThat(browser.manage().logs().get(LogType.BROWSER).getAll())
          .filteredOn(entry -> entry.getLevel() == Level.SEVERE)
          .extracting(LogEntry::getMessage)
          .noneMatch(message -> message.contains(site.server.url()));
      screenshot("light");

      score("0.5", "many", "red");
      awaitText("answer", "\"many\"");
    }
  }

  @Test
  void aModelOfClassesShowsItsMeasuresAndTheFormItsProbabilities() throws Exception {
    try (Site site = new Site(null).serve(ClassRoutesTest.MODEL)) {
      visit(site, 1280, "light");
      awaitText("tiles", "Live log loss", "needs true values");
      ClassRoutesTest.judge(site, Churn.USUAL);
      awaitText("tiles", "% for a guess", "the base rate is 0.");

      score("2", "1");

      double expected =
          ClassRoutesTest.MODEL.predict(Churn.at(2, 1)).classification().probability("Yes");
      awaitText(
          "answer",
          "candidates: Yes;",
          "Probability of Yes",
          String.format(Locale.ROOT, "%.4f", expected));
      assertThat(browser.findElements(By.cssSelector("#answer .sides .bar"))).hasSize(2);
      screenshot("classes");
    }
  }

  @Test
  void thePageFitsAPhoneAndFollowsDarkMode() throws Exception {
    try (Site site = busySite()) {
      visit(site, 360, "dark");
      awaitText("drift", Site.ODD);
      assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
          .isEqualTo(360L);
      assertThat(browser.findElement(By.tagName("body")).getCssValue("background-color"))
          .isEqualTo("rgba(14, 20, 19, 1)");
      screenshot("phone-dark");
    }
  }

  @Test
  void thePageWarnsOfAModelThatIsOfNoUseAndOfAFailedFit() throws Exception {
    try (Site site = new Site(null).serve()) {
      site.monitor.sampled(1234);
      site.stream(Site.rows(2, 1, 0));
      Site.rows(2, 200, 0).forEach(row -> site.monitor.judged(Site.MODEL.predict(row), 50));
      site.monitor.fitFailed("No machine could be fitted.");
      visit(site, 1280, "light");

      awaitText("concerns", "no better than a naive forecast", "No machine could be fitted.");
      awaitText("tiles", "1,234", "records wait for scoring", " ms", "the RMSE of recent-mean");
      screenshot("concerns");
    }
  }

  @Test
  void theFormOfAModelWithATimeStartsAtTheNextHour() {
    CobraModel model = Readings.model().withVersion("7");
    try (Site site = new Site(null).serve(model)) {
      visit(site, 1280, "light");
      awaitText("fields", "at", "meter", "heat");

      score("", "m2", "0");
      awaitText("answer", "\"at\" is missing");
      visit(site, 1280, "light");
      awaitText("fields", "meter");
      assertThat(browser.findElement(By.cssSelector("#fields input")).getDomProperty("value"))
          .isEqualTo("2024-03-03T12:00:00Z");
      score("2024-03-03T12:00:00Z", "m2", "0");

      double expected = model.predict(Readings.row(2, 60)).value();
      awaitText("answer", String.format(Locale.ROOT, "%.2f", expected), "last-label");
    }
  }

  @Test
  void theCalibrationChartShowsANearlyFlatErrorAsFlat() {
    try (Site site = busySite()) {
      visit(site, 1280, "light");
      awaitText("calibration", "ε =");

      List<Double> risks = Site.MODEL.report().calibration().risks().get(0);
      double spread = Math.sqrt(Collections.max(risks) / Collections.min(risks));
      assertThat(spread).isLessThan(1.03);
      assertThat(browser.findElements(By.cssSelector("#calibration path")))
          .allSatisfy(curve -> assertThat(curve.getRect().getHeight()).isLessThan(30));
    }
  }

  @Test
  void theReportsTablesFitAPhone(@TempDir Path folder) throws Exception {
    List<Row> rows = Synthetic.curved(90, 3, 1).inOtherUnits(1, 1e9).rows();
    TrainingSettings settings = TrainingSettings.forLabel("y").machines(List.of("ridge")).build();
    String html =
        EvaluationReport.html(
            CrossValidation.run(settings, rows, 2, false, Progress.SILENT),
            "rows",
            Progress.SILENT);
    resize(360, 900);

    browser.get(Files.writeString(folder.resolve("report.html"), html).toUri().toString());

    assertThat(browser.findElements(By.cssSelector("th, td")))
        .isNotEmpty()
        .allSatisfy(
            cell -> assertThat(cell.getRect().getX() + cell.getRect().getWidth()).isLessThan(360));
    screenshot("report-phone");
  }

  @Test
  void thePageAsksForTheToken() {
    try (Site site = new Site("sesame").serve()) {
      visit(site, 1280, "light");
      awaitText("login", "needs its token");
      type(browser.findElement(By.id("token")), "wrong\n");
      awaitText("login", "not this server's token");
      type(browser.findElement(By.id("token")), "sesame\n");
      awaitText("tiles", "v7");
    }
  }

  private static Site busySite() {
    Site site = new Site(null).serve();
    site.stream(Site.rows(2, 300, 1));
    site.refuse("<img src=x onerror=alert(1)>", "<b>Unreadable</b>");
    return site;
  }

  private static void visit(Site site, int width, String scheme) {
    resize(width, 900);
    browser.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    browser.get(site.server.url());
  }

  private static void resize(Object width, Object height) {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  private static void score(String... values) {
    List<WebElement> inputs = browser.findElements(By.cssSelector("#fields input"));
    for (int i = 0; i < values.length; i++) {
      type(inputs.get(i), values[i]);
    }
    browser.findElement(By.cssSelector("#record button")).click();
  }

  private static void type(WebElement input, String text) {
    input.clear();
    input.sendKeys(text);
  }

  private static void awaitText(String id, String... texts) {
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(() -> assertThat(browser.findElement(By.id(id)).getText()).contains(texts));
  }

  private static void screenshot(String name) throws Exception {
    resize(
        browser.executeScript("return innerWidth"),
        browser.executeScript("return document.body.scrollHeight"));
    Path folder = Files.createDirectories(Path.of("target", "screenshots"));
    Files.write(folder.resolve(name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
  }
}
