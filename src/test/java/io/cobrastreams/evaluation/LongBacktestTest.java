package io.cobrastreams.evaluation;

import static io.cobrastreams.testing.HourlyMeters.SETTINGS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.HourlyMeters;
import io.cobrastreams.training.Progress;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LongBacktestTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rowsOnDiskThatAreAllTestedGiveTheFiguresOfRowsInTheHeap(boolean classes) {
    List<Row> rows = HourlyMeters.rows(3, 16, classes);
    rows.add(HourlyMeters.row("02/01/2024 04:00", "m2", ""));
    Comparison inHeap =
        classes
            ? ClassValidation.run(SETTINGS, rows, 2, false, Progress.SILENT)
            : Backtest.run(SETTINGS, rows, 2, Progress.SILENT);

    Comparison onDisk = onDisk(rows, rows.size());

    assertThat(onDisk.warnings())
        .isEqualTo(inHeap.warnings())
        .first()
        .asString()
        .startsWith("1 row could not");
    assertThat(figures(onDisk)).isEqualTo(figures(inHeap));
  }

  @Test
  void aSampleOfTheLaterHalfIsTestedWithAllOfItsHistory() {
    List<Row> rows = HourlyMeters.rows(8, 42, false);

    BacktestResult result = (BacktestResult) onDisk(rows, 600);

    assertThat(result.text()).contains("a random sample of 600 of the 4,032 rows from 2024-01-2");
    assertThat(result.json()).contains("\"sampledFrom\" : 4032");
    assertThat(result.bestNaive().name()).isEqualTo("same slot last week");
    // The same slot last week has twice the variance of the noise.
    double naive = result.scores().tally(result.bestNaive()).meanSquaredError();
    assertThat(naive).isBetween(1.7, 2.3);
    BacktestResult whole = Backtest.run(SETTINGS, rows, 2, Progress.SILENT);
    assertThat(result.scores().ours().meanSquaredError())
        .isLessThan(naive)
        .isCloseTo(whole.scores().ours().meanSquaredError(), withinPercentage(12));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOrderOfALongFileChangesNothing(boolean classes) {
    List<Row> rows = HourlyMeters.rows(3, 16, classes);
    Comparison before = onDisk(rows, 100);

    Collections.shuffle(rows, new Random(1));

    assertThat(before.text()).contains("a random sample of 100 of the 576 rows");
    assertThat(figures(onDisk(rows, 100))).isEqualTo(figures(before));
  }

  @Test
  void aClassThatOnlyLaterRowsHaveIsTested() {
    List<Row> rows = HourlyMeters.rows(3, 16, true);
    for (int hour = 10; hour < 20; hour++) {
      rows.add(HourlyMeters.row("16/01/2024 " + hour + ":00", "new", "off"));
    }

    ClassEvaluation result = (ClassEvaluation) onDisk(rows, rows.size());

    assertThat(result.rows())
        .filteredOn(row -> row.truth().equals("off"))
        .hasSize(10)
        .allSatisfy(row -> assertThat(row.logLoss()).isFinite());
  }

  private Comparison onDisk(List<Row> rows, int mostTested) {
    return Backtest.ofLongFile(
        SETTINGS, rows, folder, 2, mostTested, Testing.PLAIN, Progress.SILENT);
  }

  private static String figures(Comparison result) {
    return result.json().replaceAll("\"fitSeconds\".*", "");
  }
}
