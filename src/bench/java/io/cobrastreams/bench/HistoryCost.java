package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** What history costs a scorer, in time and in heap. */
final class HistoryCost {
  private static final int ENTITIES = 1000;

  /** Enough for the seasons of a day and a week, and to fill the longest mean. */
  private static final int HOURS = 512;

  private static final int LONGEST = 8192;

  private HistoryCost() {}

  /** Scores with 1,000 entities' history, against the same machines on the records' own columns. */
  static void rate(Workbench bench, Results results) throws Exception {
    Meters meters = new Meters();
    List<Row> rows = meters.rows(bench.isSmoke() ? 1 : 10, HOURS);
    CobraModel plain = new Trainer(TrainingSettings.forLabel("load").build()).train(rows);
    CobraModel same = new Trainer(Meters.settings().machines(plain.machines()).build()).train(rows);
    CobraModel usual = new Trainer(Meters.settings().build()).train(rows);
    Supplier<byte[]> records = () -> json(meters.any(ENTITIES, HOURS));
    int count = bench.size(150_000);
    try (Broker broker = new Broker(bench);
        Lane without = broker.scorer(plain, () -> json(meters.any(10, HOURS)), "");
        Lane with = broker.scorer(meters.holding(same, ENTITIES, HOURS), records, "");
        Lane byDefault = broker.scorer(meters.holding(usual, ENTITIES, HOURS), records, "")) {
      List<Callable<Double>> lanes =
          List.of(() -> without.rate(count), () -> with.rate(count), () -> byDefault.rate(count));
      Series.inTurns(bench.isSmoke() ? 0 : 4, lanes); // to warm up
      List<Series> rates = Series.inTurns(bench.rounds(), lanes);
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

  /** Sends a label for each of a million entities through a trainer to a scorer, each in 1 GB. */
  static void entities(Workbench bench, Results results) throws Exception {
    int entities = bench.size(1_000_000);
    Meters meters = new Meters();
    CobraModel model =
        new Trainer(Meters.settings().machines(List.of("ridge")).build())
            .train(meters.rows(10, 48));
    AtomicInteger asked = new AtomicInteger();
    try (Broker broker = new Broker(bench);
        Lane scorer = broker.scorer(model, () -> json(meters.row(asked.get(), 50)), "-Xmx1g")) {
      scorer.pinFirstModel();
      double before = scorer.process().liveMegabytes();
      Cluster cluster = scorer.cluster();
      TopicSetup.create(cluster, cluster.topics().training());
      try (Child trainer =
              broker.run(
                  cluster,
                  "training",
                  "-Xmx1g",
                  "--label=load",
                  "--time=at",
                  "--entity=meter",
                  "--machines=ridge",
                  "--sample-size=10000");
          Producer<byte[], byte[]> producer = cluster.producer(Map.of())) {
        long start = System.nanoTime();
        for (int meter = 0; meter < entities; meter++) {
          // One partition keeps the order, so the last label's arrival vouches for all.
          producer.send(
              new ProducerRecord<>(
                  cluster.topics().training(), 0, null, json(meters.row(meter, 49))));
        }
        producer.flush();
        asked.set(entities - 1);
        trainer.await("the last entity's label", () -> knowsTheEntity(scorer));
        double seconds = (System.nanoTime() - start) / 1e9;
        double live = scorer.process().liveMegabytes();
        results.check(
            String.format(Locale.ROOT, "%,d entities, trainer and scorer in 1 GB each", entities),
            String.format(
                Locale.ROOT,
                "%.0f MB live in the scorer, %.0f bytes an entity; %,.0f labels/s",
                live,
                (live - before) * (1 << 20) / entities,
                entities / seconds),
            true); // had either run out of memory, the wait above would have failed
      }
    }
  }

  private static boolean knowsTheEntity(Lane scorer) throws Exception {
    byte[] prediction = scorer.pace(3, 10, () -> {}).get(0).value();
    return !new String(prediction, StandardCharsets.UTF_8).contains("no label");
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
