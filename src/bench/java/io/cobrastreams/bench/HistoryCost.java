package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What history costs a scorer, in time. */
final class HistoryCost {
  private static final int ENTITIES = 1000;

  /** Enough for the seasons of a day and a week, and to fill the longest mean. */
  private static final int HOURS = 512;

  private static final int LONGEST = 8192;

  private HistoryCost() {}

  /** Scores with 1,000 entities' history, against the same machines on the records' own columns. */
  static void rate(Workbench bench, Results results) throws Exception {
    int entities = bench.size(ENTITIES);
    Meters meters = new Meters();
    List<Row> rows = meters.rows(bench.isSmoke() ? 1 : 10, HOURS);
    CobraModel plain = new Trainer(TrainingSettings.forLabel("load").build()).train(rows);
    Supplier<byte[]> records = () -> json(meters.any(entities, HOURS));
    int count = bench.size(150_000);
    String sample = "--sample-size=" + rows.size();
    try (Broker broker = new Broker(bench);
        Forecaster same = new Forecaster(broker);
        Forecaster usual = new Forecaster(broker);
        Lane without = broker.scorer(plain, () -> json(meters.any(10, HOURS)), "");
        Lane with =
            trained(
                same,
                entities,
                records,
                sample,
                "--machines=" + String.join(",", plain.machines()));
        Lane byDefault = trained(usual, entities, records, sample)) {
      List<Callable<Double>> lanes =
          List.of(() -> without.rate(count), () -> with.rate(count), () -> byDefault.rate(count));
      Series.inTurns(bench.isSmoke() ? 0 : 4, lanes); // to warm up
      List<Series> rates = Series.inTurns(bench.rounds(), lanes);
      Forecaster.requireRouted(same.cluster(), count);
      Forecaster.requireRouted(usual.cluster(), count);
      List<String> machines = List.of("the same machines", "the default machines of --time");
      for (int lane = 1; lane <= machines.size(); lane++) {
        results.ratio(
            "Broker to broker, JSON, history of 1,000 entities, " + machines.get(lane - 1),
            "No history",
            rates.get(lane),
            rates.get(0),
            "records/s",
            Target.atLeast(0.7));
      }
    }
  }

  /** Has a trainer fit the meters, since a model from a file would not be routed by entity. */
  private static Lane trained(
      Forecaster pipeline, int entities, Supplier<byte[]> records, String... options)
      throws Exception {
    Meters meters = new Meters();
    for (int i = 0; i < entities * HOURS; i++) {
      pipeline.send(i % entities, json(meters.row(i % entities, i / entities)));
    }
    pipeline.train(options);
    pipeline.awaitModel();
    pipeline.stopTraining();
    Instance scorer = pipeline.score();
    pipeline.awaitLabels(scorer);
    return pipeline.lane(scorer, records).ready();
  }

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

  private static byte[] json(Row row) {
    return RowEncoder.json(row);
  }
}
