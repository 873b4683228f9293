package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Season;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.FittedRow;
import io.cobrastreams.promotion.Gate;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.testing.Meters;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a fit makes of a history that is larger than its sample, or came in another order. */
class WholeHistoryTest {
  private static final int HOURS_A_YEAR = 8760;

  @ParameterizedTest
  @CsvSource({"1, -5, 0, 1", "2, 0, 30, 1", "3, 15, 0, 3", "4, 5, 0, 1"})
  void lastYearsRowsLeaveTodaysErrorAsItWas(long seed, double slope, double level, int length) {
    Random random = new Random(seed);
    List<Row> today = year(HOURS_A_YEAR, 900, 5, 0, random);
    List<Row> known = today.subList(0, 2400);
    List<Row> backfilled = new ArrayList<>(known);
    backfilled.addAll(year(0, 600 * length, slope, level, random));
    Trainer trainer =
        new Trainer(Meters.settings().machines(List.of("ridge", "boosting-change")).build());

    CobraModel before = trainer.train(known);
    ValidatedModel candidate = trainer.validate(backfilled, Progress.SILENT);
    CobraModel after = candidate.model();
    List<FittedRow> arrivals =
        IntStream.range(0, backfilled.size())
            .mapToObj(
                place ->
                    new FittedRow(
                        backfilled.get(place),
                        ByteBuffer.allocate(4).putInt(0, place),
                        place,
                        place))
            .toList();
    Served incumbent = new Served(1, before, known.size() - 1);
    CobraModel serving =
        Gate.judge(candidate, arrivals, incumbent, 0.25).promoted() ? after : before;

    List<Row> next = today.subList(2400, today.size());
    assertThat(
            rmse(serving.knowing(Stream.concat(backfilled.stream(), next.stream()).toList()), next))
        .isLessThan(1.05 * rmse(before.knowing(today), next));
    assertThat(before.report().rows()).isEqualTo(known.size());
    if (slope == 5 && level == 0) {
      assertThat(after.report().rows())
          .as("a year like this one is kept")
          .isEqualTo(backfilled.size());
    } else if (slope != 5) {
      assertThat(after.report().warnings()).anyMatch(warning -> warning.contains("were left out"));
    }
  }

  @Test
  void aFitThatCannotHoldItsRowsTakesFewerFromAllOfTheHistory() {
    List<Row> rows = Meters.readings(40, 300, 1);

    CobraModel model = new Trainer(Meters.settings().build()).within(10 << 20).train(rows);

    assertThat(model.report().rows()).isBetween(500, 3000);
    assertThat(model.report().warnings())
        .anyMatch(warning -> warning.contains("of the 12000 rows"));
    assertThat(model.historySpec().orElseThrow().features().seasonality().seasons())
        .contains(Season.DAY, Season.WEEK);
  }

  @Test
  void anEarlierSeasonOfTheSameRuleIsKept() {
    Random random = new Random(1);
    List<Row> rows =
        IntStream.range(0, 4000)
            .mapToObj(
                hour -> {
                  double warmth = (hour < 2000 ? 3 : -3) + random.nextGaussian();
                  return Meters.row(
                      hour, "m0", warmth, 5 * Math.abs(warmth) + random.nextGaussian());
                })
            .toList();

    CobraModel model =
        new Trainer(Meters.settings().machines(List.of("ridge")).build()).train(rows);

    assertThat(model.report().rows()).isEqualTo(rows.size());
  }

  /** Hourly rows of four meters, from an hour on. */
  private static List<Row> year(int from, int hours, double slope, double level, Random random) {
    return IntStream.range(0, 4 * hours)
        .mapToObj(
            place -> {
              double load = random.nextGaussian();
              return Meters.row(
                  from + place / 4,
                  "m" + place % 4,
                  load,
                  level + 10 * (place % 4) + slope * load + random.nextGaussian());
            })
        .toList();
  }

  private static double rmse(CobraModel model, List<Row> rows) {
    return Math.sqrt(
        rows.stream()
            .mapToDouble(row -> Math.pow(model.predict(row).value() - Meters.labelOf(row), 2))
            .average()
            .orElseThrow());
  }
}
