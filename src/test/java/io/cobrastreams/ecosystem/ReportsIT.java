package io.cobrastreams.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.evaluation.ClassValidation;
import io.cobrastreams.evaluation.CrossValidation;
import io.cobrastreams.evaluation.report.BacktestReport;
import io.cobrastreams.evaluation.report.ClassReport;
import io.cobrastreams.evaluation.report.EvaluationReport;
import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.ErraticShops;
import io.cobrastreams.testing.Grades;
import io.cobrastreams.testing.InChromium;
import io.cobrastreams.testing.Shops;
import io.cobrastreams.testing.Synthetic;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

class ReportsIT extends InChromium {
  @TempDir Path folder;

  @Test
  void theTablesFitAPhone() throws Exception {
    List<Row> rows = Synthetic.curved(90, 3, 1).inOtherUnits(1, 1e9).rows();
    TrainingSettings settings = TrainingSettings.forLabel("y").machines(List.of("ridge")).build();
    open(
        EvaluationReport.html(
            CrossValidation.run(settings, rows, 2, false, Progress.SILENT),
            "rows",
            Progress.SILENT),
        360);
    assertCellsFit(360);
    screenshot("report-phone");
  }

  @ParameterizedTest
  @ValueSource(ints = {1280, 360})
  void aBacktestLeadsWithItsVerdictAndThenTheWorstEntityAndMisses(int width) throws Exception {
    // The paper's COBRA averages training labels, so it cannot follow a walk as the last label
    // does.
    open(BacktestReport.html(ErraticShops.backtest(5, 15, Preset.PAPER), "shops"), width);

    assertInView(".verdict");
    assertThat(texts(".verdict.bad"))
        .singleElement()
        .asString()
        .startsWith("COBRA is worse than the best naive");
    assertThat(browser.findElement(By.cssSelector("dl div:nth-child(2) dd")).getCssValue("color"))
        .isEqualTo("rgba(185, 52, 43, 1)");
    assertThat(texts("h2")).startsWith("The worst entities", "The worst misses");
    assertThat(texts(".table:nth-of-type(1) tbody th")).hasSize(5).startsWith(ErraticShops.ERRATIC);
    List<String> misses = texts(".table:nth-of-type(2) tbody th");
    assertThat(misses.subList(0, 3))
        .allMatch(row -> row.startsWith(ErraticShops.ERRATIC + ", 2024-03-10"));
    assertThat(misses.get(3)).doesNotContain(ErraticShops.ERRATIC);
    assertThat(texts("h3"))
        .startsWith(
            "The whole period of " + ErraticShops.ERRATIC,
            "Around the worst miss of " + ErraticShops.ERRATIC);
    assertCellsFit(width);
    screenshot("backtest-" + width);
  }

  @Test
  void ofManyEntitiesTenAreListedAndThenThoseThatLoseToTheNaiveForecast() throws Exception {
    open(BacktestReport.html(ErraticShops.backtest(12, 15, Preset.PAPER), "shops"), 1280);

    assertThat(texts(".table:nth-of-type(1) tbody th")).hasSize(10);
    assertThat(texts(".table:nth-of-type(2) tbody th")).startsWith(ErraticShops.ERRATIC);
    assertThat(texts(".table:nth-of-type(2) tbody tr")).allMatch(line -> line.contains("worse"));
  }

  @Test
  void aBacktestThatIsWonSaysSo() throws Exception {
    open(BacktestReport.html(ErraticShops.backtest(5, 0, Preset.DEFAULT), "shops"), 1280);
    assertThat(texts(".verdict.good"))
        .singleElement()
        .asString()
        .startsWith("COBRA is better than");
  }

  @Test
  void aConfusionMatrixOfTwelveClassesKeepsItsGridOnAPhone() throws Exception {
    open(
        ClassReport.html(
            ClassValidation.run(
                Churn.settings().build(), Grades.rows(1, 360), 2, false, Progress.SILENT),
            "steel"),
        360);

    List<WebElement> headings = browser.findElements(By.cssSelector(".matrix thead th"));
    assertThat(headings).hasSize(13);
    assertThat(headings.stream().map(heading -> heading.getRect().getY()).distinct()).hasSize(1);
    assertCellsFit(360);
    screenshot("confusion-phone");
  }

  @Test
  void aBacktestOfClassesLeadsWithTheEntityWhoseRuleHasTurned() throws Exception {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    for (int day = 0; day < 120; day++) {
      for (String shop : List.of("east", "north", "south", ErraticShops.ERRATIC)) {
        double price = random.nextGaussian();
        boolean turned = day >= 60 && shop.equals(ErraticShops.ERRATIC);
        boolean sells = (price + 0.3 * random.nextGaussian() < 0) != turned;
        rows.add(
            Row.of(
                Map.of(
                    "t",
                    Shops.START.plusDays(day).toString(),
                    "shop",
                    shop,
                    "price",
                    price,
                    "y",
                    sells ? "yes" : "no")));
      }
    }
    TrainingSettings settings = Shops.settings().machines(List.of("logistic")).build();

    open(
        ClassReport.html(ClassValidation.run(settings, rows, 1, false, Progress.SILENT), "shops"),
        360);

    assertThat(texts("h2")).startsWith("The worst entities", "The worst misses");
    assertThat(texts(".table:nth-of-type(1) tbody th")).hasSize(4).startsWith(ErraticShops.ERRATIC);
    assertThat(texts(".table:nth-of-type(1) tbody tr"))
        .map(line -> line.contains("worse"))
        .startsWith(true)
        .endsWith(false);
    assertThat(texts(".table:nth-of-type(2) tbody th").subList(0, 3))
        .allMatch(row -> row.startsWith(ErraticShops.ERRATIC));
    assertCellsFit(360);
    screenshot("class-backtest-phone");
  }

  private void open(String html, int width) throws IOException {
    visit(
        Files.writeString(folder.resolve("report.html"), html).toUri().toString(), width, "light");
  }

  private static void assertCellsFit(long width) {
    String script =
        "return [...document.querySelectorAll('th, td')].map((cell) => Math.ceil(cell.getBoundingClientRect().right))";
    assertThat((List<?>) browser.executeScript(script))
        .isNotEmpty()
        .allMatch(right -> (Long) right < width);
  }
}
