package io.cobrastreams.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.Grades;
import io.cobrastreams.testing.InChromium;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

class StatusPageIT extends InChromium {
  @Test
  void thePageSaysThatThereIsNoModelAndShowsOneWhenItComes() throws Exception {
    try (Site site = new Site(null)) {
      site.monitor.sampled(12);
      visit(site.server.url(), 1280, "light");
      awaitText("waiting", "No model yet", "12 rows", "cobra send training");
      assertThat(browser.findElement(By.id("record")).isDisplayed()).isFalse();
      screenshot("no-model");

      site.serve();

      awaitText("tiles", "v7");
      assertThat(browser.findElement(By.id("waiting")).isDisplayed()).isFalse();
    }
    awaitText("offline", "does not answer");
    assertThat(texts("#roles li")).hasSize(3).allMatch(pill -> pill.endsWith(": unknown"));
  }

  @Test
  void theFormScoresARecordAndMarkupFromUsersStaysText() throws Exception {
    try (Site site = busySite()) {
      visit(site.server.url(), 1280, "light");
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
      visit(site.server.url(), 1280, "light");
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

  @ParameterizedTest
  @ValueSource(ints = {1280, 360})
  void aChallengerIsComparedWithTheChampionByTheErrorThatThePageShows(int width) throws Exception {
    try (Site site = new Site(null).serve()) {
      site.challenge();
      visit(site.server.url(), width, "light");

      awaitText(
          "challenger",
          "v8 answers 10% of the keys",
          "v8 is clearly better",
          "RMSE is 0.894×",
          "400 true values",
          "0.849× to 0.938×",
          "cobra models promote 8");
      assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
          .isEqualTo((long) width);
      screenshot("challenger-" + width);

      site.comparison = Optional.of(new Comparison(8, 400, new LossRatio(1.1, 0.06)));
      browser.navigate().refresh();
      awaitText("challenger", "No clear difference");
      site.comparison = Optional.of(new Comparison(8, 400, new LossRatio(1.1, 0.04)));
      browser.navigate().refresh();
      awaitText("challenger", "v8 is clearly worse", "cobra models promote 7");
      site.comparison = Optional.empty();
      browser.navigate().refresh();
      awaitText("challenger", "no true values yet");
    }
  }

  @Test
  void thePageFitsAPhoneAndFollowsDarkMode() throws Exception {
    try (Site site = busySite()) {
      visit(site.server.url(), 360, "dark");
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
      visit(site.server.url(), 1280, "light");

      awaitText("concerns", "no better than a naive forecast", "No machine could be fitted.");
      awaitText(
          "tiles",
          "1,234",
          "records wait for scoring",
          " ms",
          "the RMSE of recent-mean; lower is better");
      awaitText("concerns", "were in their interval, and the aim is 90");
      assertThat(texts("#tiles .bad")).contains("0.5%");
      assertThat(texts("#live-note").get(0))
          .matches(".*pool all versions.* 201 true values.* \\d+ s ago.");
      screenshot("concerns");
    }
  }

  @Test
  void theFormOfAModelWithATimeStartsAtTheNextHour() {
    CobraModel model = Readings.model().withVersion("7");
    try (Site site = new Site(null).serve(model)) {
      visit(site.server.url(), 1280, "light");
      awaitText("fields", "at", "meter", "heat");

      score("", "m2", "0");
      awaitText("answer", "\"at\" is missing");
      visit(site.server.url(), 1280, "light");
      awaitText("fields", "meter");
      assertThat(browser.findElement(By.cssSelector("#fields input")).getDomProperty("value"))
          .isEqualTo("2024-03-03T12:00:00Z");
      score("2024-03-03T12:00:00Z", "m2", "0");

      double expected = model.predict(Readings.row(2, 60)).value();
      awaitText("answer", String.format(Locale.ROOT, "%.2f", expected), "last-label");
    }
  }

  @Test
  void theFormsTimeFollowsTheStreamUntilSomeoneUsesTheForm() {
    try (Site site = new Site(null).serve(Readings.model().withVersion("7"))) {
      site.stream(Readings.hours(60, 84));
      visit(site.server.url(), 1280, "light");
      awaitText("tiles", "96 scored", "On entities' own scales");
      WebElement time = browser.findElement(By.cssSelector("#fields input"));
      assertThat(time.getDomProperty("value")).isEqualTo("2024-03-04T12:00:00Z");

      time.click();
      site.stream(Readings.hours(84, 85));
      awaitText("tiles", "100 scored");
      assertThat(time.getDomProperty("value")).isEqualTo("2024-03-04T12:00:00Z");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1280, 360})
  void aRecordOfTwelveClassesShowsAllOfThemAndEachMachinesOpinion(int width) throws Exception {
    CobraModel model = Grades.MODEL;
    try (Site site = new Site(null).serve(model)) {
      Grades.rows(2, 120).forEach(row -> site.monitor.judged(model.predict(row), row.text(2)));
      visit(site.server.url(), width, "light");
      awaitText("machines", "logistic", "ridge");
      assertThat(texts("#machines td:last-child"))
          .hasSize(4)
          .allMatch(loss -> loss.matches("[\\d.]+"));

      score("4", "0");

      awaitText("answer", "Its likeliest class");
      assertInView("#answer .figure");
      List<String> probabilities = texts("#answer > div:nth-of-type(1) td:last-child");
      assertThat(probabilities).hasSize(12);
      assertThat(probabilities.stream().mapToDouble(Double::parseDouble).sum())
          .isCloseTo(1, within(0.005));
      Prediction expected = model.predict(Churn.at(4, 0));
      List<String> opinions = texts("#answer > div:nth-of-type(2) td:last-child");
      for (int machine = 0; machine < 2; machine++) {
        assertThat(Double.parseDouble(opinions.get(machine)))
            .isCloseTo(
                expected
                    .classificationBy(machine)
                    .probability(expected.classification().predicted()),
                within(0.001));
      }
      assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
          .isEqualTo((long) width);
      screenshot("twelve-classes-" + width);
    }
  }

  @Test
  void anAnswerIsDimmedOnceItIsOutOfDateAndFailuresAreSentences() {
    try (Site site = new Site(null).serve()) {
      visit(site.server.url(), 1280, "light");
      awaitText("fields", "color");
      score("0.5", "1", "red");
      awaitText("answer", "interval");
      WebElement answer = browser.findElement(By.id("answer"));
      assertThat(answer.getCssValue("opacity")).isEqualTo("1");
      browser.findElement(By.cssSelector("#fields input")).sendKeys("1");
      assertThat(answer.getCssValue("opacity")).isEqualTo("0.4");

      browser.executeScript(
          "const real = AbortSignal.timeout; AbortSignal.timeout = () => real.call(AbortSignal, 1500)");
      site.hang = new CompletableFuture<>();
      try {
        assertThat(
                browser.executeScript(
                    "const button = document.getElementById('score'); button.click(); return button.textContent"))
            .isEqualTo("Scoring…");
        awaitText("answer", "The server has not answered within");
      } finally {
        site.hang.complete(null);
      }
    }
    score();
    awaitText("answer", "The server cannot be reached.");
  }

  @Test
  void onAPhoneALongFormShowsEveryField() {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    while (rows.size() < 60) {
      Row.Builder row = Row.builder().number("y", random.nextGaussian());
      IntStream.range(0, 30).forEach(column -> row.number("x" + column, random.nextGaussian()));
      rows.add(row.build());
    }
    try (Site site =
        new Site(null)
            .serve(
                new Trainer(TrainingSettings.forLabel("y").machines(List.of("ridge")).build())
                    .train(rows))) {
      visit(site.server.url(), 360, "light");
      awaitText("fields", "x0");
      assertThat(browser.findElement(By.cssSelector("#fields > :last-child")).getRect().getY())
          .isLessThan(browser.findElement(By.id("score")).getRect().getY());
      score();
      awaitText("answer", "interval");
      assertInView("#answer .figure");
    }
  }

  @Test
  void theCalibrationChartShowsANearlyFlatErrorAsFlat() {
    try (Site site = busySite()) {
      visit(site.server.url(), 1280, "light");
      awaitText("calibration", "ε =");

      List<Double> risks = Site.MODEL.report().calibration().risks().get(0);
      double spread = Math.sqrt(Collections.max(risks) / Collections.min(risks));
      assertThat(spread).isLessThan(1.03);
      assertThat(browser.findElements(By.cssSelector("#calibration path")))
          .allSatisfy(curve -> assertThat(curve.getRect().getHeight()).isLessThan(30));
    }
  }

  @Test
  void thePageAsksForTheTokenAndItsLinksUseIt() {
    try (Site site = new Site("sesame").serve()) {
      visit(site.server.url(), 1280, "light");
      awaitText("login", "needs its token");
      type(browser.findElement(By.id("token")), "wrong\n");
      awaitText("login", "not this server's token");
      type(browser.findElement(By.id("token")), "sesame\n");
      awaitText("tiles", "v7");
      browser.findElement(By.linkText("metrics")).click();
      awaitText("document", "cobra_model_version 7");
    }
  }

  private static Site busySite() {
    Site site = new Site(null).serve();
    site.stream(Site.rows(2, 300, 1));
    site.refuse("<img src=x onerror=alert(1)>", "<b>Unreadable</b>");
    return site;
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
}
