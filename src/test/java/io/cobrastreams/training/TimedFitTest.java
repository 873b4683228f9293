package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Meters;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TimedFitTest {
  private static final List<Row> ROWS = Meters.readings(3, 200, 1);

  @Test
  void theOrderOfTheRowsChangesNothing() {
    List<Row> shuffled = new ArrayList<>(ROWS);
    Collections.shuffle(shuffled, new Random(1));

    assertThat(fit(Meters.settings(), shuffled).toBytes())
        .isEqualTo(fit(Meters.settings().threads(1), ROWS).toBytes());
  }

  @Test
  void theOrderOfRowsWithOneTimeAndLabelChangesNothing() {
    List<Row> rows =
        IntStream.range(0, 200).mapToObj(i -> Meters.row(i / 4, "m", i, i % 2)).toList();
    List<Row> reversed = new ArrayList<>(rows);
    Collections.reverse(reversed);
    TrainingSettings.Builder settings = Meters.settings().machines(List.of("ridge"));

    assertThat(fit(settings, reversed).version()).isEqualTo(fit(settings, rows).version());
  }

  @Test
  void aMachineThatMemorizesIsNotFlatteredByValidation() {
    // A slow walk, with the hour as a feature: a shuffled fold would only have to fill gaps.
    Random random = new Random(1);
    double[] level = {0};
    List<Row> walk =
        IntStream.range(0, 1000)
            .mapToObj(hour -> Meters.row(hour, "m", hour, level[0] += random.nextGaussian()))
            .toList();
    List<String> trees = List.of("extra-trees");

    double shuffled =
        fit(TrainingSettings.forLabel("y").ignore(List.of("time")).machines(trees), walk)
            .report()
            .error();
    double forward =
        fit(Meters.settings().labelDelay(Duration.ofHours(24)).machines(trees), walk)
            .report()
            .error();

    assertThat(shuffled).isLessThan(3);
    assertThat(forward).isGreaterThan(15);
  }

  @Test
  void aTimeAndALabelAreEnough() {
    List<Row> bare =
        IntStream.range(0, 300)
            .mapToObj(
                day ->
                    Row.of(
                        Map.of(
                            "day",
                            LocalDate.ofEpochDay(19_000 + day).toString(),
                            "y",
                            day % 7 * 10)))
            .toList();

    CobraModel model = fit(TrainingSettings.forLabel("y").time("day"), bare);

    assertThat(model.machines())
        .contains("last-label", "same-slot-week")
        .doesNotContain("same-slot-day");
    assertThat(
            model.predict(Row.of(Map.of("day", LocalDate.ofEpochDay(19_300).toString()))).value())
        .isCloseTo(60, within(1.0));
  }

  @Test
  void thePapersEstimatorIsCutInTime() {
    CobraModel model = fit(Meters.settings().preset(TrainingSettings.Preset.PAPER), ROWS);

    assertThat(model.matrix().labels())
        .containsExactlyInAnyOrder(ROWS.stream().skip(300).mapToDouble(Meters::labelOf).toArray());
  }

  @Test
  void anAmbiguousColumnIsRefusedUntilItsFormatIsGiven() {
    List<Row> rows =
        IntStream.range(0, 144)
            .mapToObj(
                i -> Row.of(Map.of("when", (1 + i % 12) + "/" + (1 + i / 12) + "/2024", "y", i)))
            .toList();
    TrainingSettings.Builder settings =
        TrainingSettings.forLabel("y").time("when").machines(List.of("last-label"));

    assertThatThrownBy(() -> fit(settings, rows))
        .hasMessageContainingAll("\"when\" is ambiguous", "--time-format day-first or month-first");
    assertThat(fit(settings.timeFormat(TimeFormat.DAY_FIRST), rows).report().error())
        .isCloseTo(1, within(1.0));
  }

  @Test
  void aUsersMistakesAreNamed() {
    assertThatThrownBy(() -> fit(Meters.settings().entity("metre"), ROWS))
        .hasMessageContaining("Did you mean \"meter\"?");
    assertThatThrownBy(() -> fit(Meters.settings().time("@timestamp"), ROWS))
        .hasMessageContaining("Only a topic's records");
    assertThatThrownBy(() -> fit(Meters.settings().labelDelay(Duration.ofDays(30)), ROWS))
        .hasMessageContainingAll("too short", "--label-delay");
    assertThatThrownBy(() -> TrainingSettings.forLabel("y").entity("meter").build())
        .hasMessageContaining("--time");
  }

  private static CobraModel fit(TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }
}
