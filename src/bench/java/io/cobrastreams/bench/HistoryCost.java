package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import java.util.List;
import java.util.stream.Stream;

/** What the length of an entity's history costs a prediction. */
final class HistoryCost {

  /** Enough for the seasons of a day and a week, and to fill the longest mean. */
  private static final int HOURS = 512;

  private static final int LONGEST = 8192;

  private HistoryCost() {}

  /** Times a prediction after a long history and after a short one. */
  static void length(Workbench bench, Results results) throws Exception {
    Meters meters = new Meters();
    // A cheap machine, so that the history's part of the time shows.
    CobraModel fitted =
        new Trainer(Meters.settings().machines(List.of("ridge")).build())
            .train(meters.rows(10, HOURS));
    CobraModel brief = meters.holding(fitted, 100, HOURS);
    CobraModel lengthy = meters.holding(fitted, 100, LONGEST);
    int count = bench.size(200_000);
    List<Row> early = Stream.generate(() -> meters.any(100, HOURS)).limit(count).toList();
    List<Row> late = Stream.generate(() -> meters.any(100, LONGEST)).limit(count).toList();
    micros(lengthy, late);
    micros(brief, early);
    List<Series> times =
        Series.inTurns(
            bench.rounds(), List.of(() -> micros(lengthy, late), () -> micros(brief, early)));
    results.ratio(
        "One ridge prediction after 8,192 labels of its entity",
        "After 512",
        times.get(0),
        times.get(1),
        "µs",
        Target.atMost(1.25));
  }

  private static double micros(CobraModel model, List<Row> rows) {
    long start = System.nanoTime();
    double sum = rows.stream().mapToDouble(row -> model.predict(row).value()).sum();
    Checks.require(Double.isFinite(sum), "A prediction is not finite");
    return (System.nanoTime() - start) / 1e3 / rows.size();
  }
}
