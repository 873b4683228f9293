package io.cobrastreams.training;

import static io.cobrastreams.testing.HourlyMeters.SETTINGS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.HourlyMeters;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SortedRowsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rowsOnDiskGiveTheModelOfRowsInTheHeapInAnyOrder(boolean classes) {
    List<Row> rows = HourlyMeters.rows(4, 15, classes);
    rows.addAll(List.copyOf(rows.subList(100, 140)));
    rows.add(HourlyMeters.row("02/01/2024 03:00", "m1", classes ? "low" : "31"));
    rows.add(HourlyMeters.row("02/01/2024 03:00", "m1", classes ? "high" : "29"));
    rows.add(HourlyMeters.row("soon", "m1", classes ? "low" : "30"));
    rows.add(HourlyMeters.row("02/01/2024 04:00", "m2", ""));
    rows.add(HourlyMeters.row("02/01/2024 05:00", "m2", classes ? "" : "30%"));
    CobraModel inHeap = new Trainer(SETTINGS).train(rows);

    Collections.shuffle(rows, new Random(1));
    CobraModel onDisk = fit(new Trainer(SETTINGS), SETTINGS, rows);

    assertThat(onDisk.report().rows()).isEqualTo(4 * 15 * 24 + 42);
    assertThat(onDisk.report().warnings()).anyMatch(each -> each.startsWith("3 rows were skipped"));
    assertThat(onDisk.toBytes()).isEqualTo(inHeap.toBytes());
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aFitThatHoldsFewOfTheRowsStillHasEveryMetersWeekAndSaysWhatTheModelLacks() {
    List<Row> rows = HourlyMeters.rows(60, 21, false);

    TrainingSettings weekly =
        SETTINGS.toBuilder().machines(List.of("same-slot-week", "ridge")).build();

    CobraModel model = fit(new Trainer(weekly).within(5 << 20), weekly, rows);

    assertThat(model.report().rows()).isLessThan(rows.size() / 20);
    // The same slot last week has twice the variance of the noise.
    assertThat(HourlyMeters.errorOfLastWeek(model)).isBetween(1.6, 2.4);
    assertThat(model.report().warnings()).anyMatch(each -> each.contains("newest 291 labels"));
  }

  @Test
  void aMisspeltLabelGetsTheAdviceThatAShortFileGets() {
    TrainingSettings misspelt = TrainingSettings.forLabel("kwhh").time("at").build();

    assertThatThrownBy(() -> fit(new Trainer(misspelt), misspelt, HourlyMeters.rows(1, 15, false)))
        .hasMessageContaining("Did you mean \"kwh\"?");
  }

  private CobraModel fit(Trainer trainer, TrainingSettings settings, List<Row> rows) {
    try (SortedRows sorted = new SortedRows(settings, rows, folder, Progress.SILENT, any -> {})) {
      return trainer.validate(sorted, Progress.SILENT).model();
    }
  }
}
