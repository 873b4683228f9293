package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.forecast.ForecastTopics;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Renewing every forecast after a new model, for many entities against a tenth as many. */
final class ForecastRenewal {
  private static final int STEPS = 28;
  private static final int FIRST_METERS = 20;
  private static final int HOURS = 120;

  /** The other meters have only so many labels, so that loading takes little of the time. */
  private static final int RECENT_HOURS = 6;

  private static final Duration LONGEST_RENEWAL = Duration.ofMinutes(10);
  private static final double LONGEST_WAIT_SECONDS = 2;

  private ForecastRenewal() {}

  static void run(Workbench bench, Results results) throws Exception {
    int large = Math.max(FIRST_METERS, bench.size("large", 100_000));
    int small = Math.max(FIRST_METERS, bench.size("small", 10_000));
    CobraModel model = fit();
    try (Broker broker = new Broker(bench)) {
      List<Series> times =
          Series.inTurns(
              1,
              List.of(
                  () -> seconds(broker, model, large, results),
                  () -> seconds(broker, model, small, results)));
      results.ratio(
          String.format(Locale.ROOT, "Renewing %d steps for %,d entities", STEPS, large),
          String.format(Locale.ROOT, "%,d entities", small),
          times.get(0),
          times.get(1),
          "s",
          Target.atMost(12));
    }
  }

  /** Only the first meters have enough hours to validate a horizon on. */
  private static CobraModel fit() {
    RecordDecoder decoder = FormatSettings.defaults().newDecoder();
    List<Row> rows =
        IntStream.range(0, FIRST_METERS * HOURS)
            .mapToObj(i -> decoder.decode(Profiles.labelled(i % FIRST_METERS, i / FIRST_METERS)))
            .toList();
    return new Trainer(
            TrainingSettings.forLabel("load")
                .time("at")
                .entity("meter")
                .labelDelay(Duration.ofHours(1))
                .horizon(STEPS)
                .build())
        .train(rows);
  }

  private static double seconds(Broker broker, CobraModel model, int meters, Results results)
      throws Exception {
    try (Forecaster pipeline = new Forecaster(broker)) {
      Instance scorer = pipeline.score();
      try (Lane lane = pipeline.lane(scorer, () -> Profiles.record(0, HOURS));
          Consumer<byte[], byte[]> reader = pipeline.cluster().consumer(Map.of())) {
        load(pipeline, scorer, meters);
        assign(reader, pipeline.cluster());
        // The labels are all in once every entity has its forecast of one step.
        await(reader, meters, 1, lane);
        lane.publish(model);
        Renewal renewal = await(reader, meters, STEPS, lane);
        results.check(
            String.format(Locale.ROOT, "Scoring goes on while %,d forecasts are renewed", meters),
            String.format(
                Locale.ROOT,
                "%,d records scored meanwhile; the slowest took %.2f s",
                renewal.waits.getCount(),
                renewal.waits.getMax() / 1e9),
            renewal.waits.getCount() > 0 && renewal.waits.getMax() / 1e9 < LONGEST_WAIT_SECONDS);
        return renewal.millis / 1e3;
      }
    }
  }

  private static void load(Forecaster pipeline, Instance scorer, int meters) throws Exception {
    pipeline.train(
        "--horizon=1",
        "--machines=ridge,smoothing",
        Forecaster.NO_REFITS[0],
        Forecaster.NO_REFITS[1]);
    pipeline.sendHours(FIRST_METERS, 0, HOURS);
    pipeline.awaitModel();
    for (int meter = FIRST_METERS; meter < meters; meter++) {
      for (int hour = HOURS - RECENT_HOURS; hour < HOURS; hour++) {
        pipeline.send(meter, Profiles.labelled(meter, hour));
      }
    }
    pipeline.awaitLabels(scorer);
  }

  private static void assign(Consumer<byte[], byte[]> reader, Cluster cluster) {
    reader.assign(
        reader.partitionsFor(ForecastTopics.of(cluster).forecasts()).stream()
            .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
            .toList());
  }

  /**
   * What was seen of one renewal.
   *
   * @param millis from the first forecast to the last
   * @param waits the nanoseconds that each record took which was scored meanwhile
   */
  private record Renewal(long millis, LongSummaryStatistics waits) {}

  /**
   * Reads until every meter has a forecast of so many steps, and has records scored once the first
   * has.
   */
  private static Renewal await(Consumer<byte[], byte[]> reader, int meters, int steps, Lane lane)
      throws Exception {
    String lastStep = "\"time\":\"" + Profiles.time(HOURS - 1 + steps);
    Map<String, Long> written = new HashMap<>();
    LongSummaryStatistics waits = new LongSummaryStatistics();
    long deadline = System.nanoTime() + LONGEST_RENEWAL.toNanos();
    while (written.size() < meters) {
      Checks.require(System.nanoTime() < deadline, "Only " + written.size() + " forecasts came.");
      lane.process().requireAlive();
      if (!written.isEmpty()
          && reader.assignment().stream()
              .allMatch(each -> reader.currentLag(each).orElse(0) < 1000)) {
        long start = System.nanoTime();
        lane.predict(List.of(Profiles.record(0, HOURS)));
        waits.accept(System.nanoTime() - start);
      }
      for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(100))) {
        if (record.value() != null && new String(record.value(), UTF_8).contains(lastStep)) {
          written.putIfAbsent(new String(record.key(), UTF_8), record.timestamp());
        }
      }
    }
    LongSummaryStatistics times =
        written.values().stream().mapToLong(Long::longValue).summaryStatistics();
    return new Renewal(times.getMax() - times.getMin(), waits);
  }
}
