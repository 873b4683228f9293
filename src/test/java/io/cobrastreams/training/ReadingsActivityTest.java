package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Readings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A label of numbers that follows the change of a column, with nothing declared. */
class ReadingsActivityTest {
  private static final List<Row> ROWS = rows();
  private static final List<Row> FITTED = ROWS.subList(0, 900);
  private static final List<String> ACCOUNT = List.of("account");
  private static final Row RECORD = ROWS.get(905);

  @Test
  void aRecordWhosePredecessorsWereNotSeenGetsAWarningThatNamesTheWayOut() {
    CobraModel model = new Trainer(settings().by(ACCOUNT).build()).train(FITTED);
    CobraModel plain = new Trainer(settings().ignore(List.of("@activity")).build()).train(FITTED);

    assertThat(model.knowing(ROWS).predict(RECORD).warnings()).isEmpty();
    assertThat(model.predict(RECORD).warnings())
        .singleElement()
        .asString()
        .contains("--ignore @activity");
    assertThat(plain.countsActivity()).isFalse();
    assertThat(plain.predict(RECORD).warnings()).isEmpty();
    assertThat(plain.report().warnings()).noneMatch(each -> each.contains("@activity"));
    assertThat(error(model)).isLessThan(error(plain) / 10);
  }

  @Test
  void aKeyOfNumbersThatIsOfNoUsePushesNoColumnOut() {
    CobraModel model =
        CobraModel.fromBytes(new Trainer(settings().by(ACCOUNT).build()).train(FITTED).toBytes());

    assertThat(error(model)).isLessThan(0.05);
  }

  private static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("y")
        .time("at")
        .labelDelay(Duration.ofHours(6))
        .machines(List.of("ridge"));
  }

  private static double error(CobraModel model) {
    CobraModel live = model.knowing(ROWS);
    return ROWS.subList(FITTED.size(), ROWS.size()).stream()
        .mapToDouble(row -> Math.pow(live.predict(row).value() - model.label().of(row), 2))
        .average()
        .orElseThrow();
  }

  /** The column that matters is the last of the eight that are kept, unless the account is one. */
  private static List<Row> rows() {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    double before = 0;
    for (int hour = 0; hour < 1000; hour++) {
      double wind = random.nextGaussian();
      Row.Builder row =
          Row.builder().text("at", Readings.START.plusSeconds(3600L * hour).toString());
      row.number("account", 100_000 + random.nextInt(50));
      IntStream.range(0, 7).forEach(column -> row.number("noise" + column, random.nextGaussian()));
      rows.add(
          row.number("wind", wind)
              .number("y", wind - before + 0.1 * random.nextGaussian())
              .build());
      before = wind;
    }
    return rows;
  }
}
