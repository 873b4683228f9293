package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.bench.Lane.Arrival;
import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The p99 of a scorer with history, while new labels recalibrate its model and another comes. */
final class HistoryLatency {
  private static final int PER_SECOND = 1000;
  private static final int RECORDS = 6 * PER_SECOND;
  private static final int METERS = 10;
  private static final int FITTED_HOURS = 512;
  private static final int HOURS_PER_ROUND = 12;

  /** Swaps are rare, so the four processes' compilers are still at work on them for this long. */
  private static final int ROUNDS_TO_WARM_UP = 5;

  private static final Pattern MODEL = Pattern.compile("\"model\":\"([^\"]*)\"");
  private static final Pattern CALIBRATION = Pattern.compile("\"calibration\":\"([^\"]*)\"");

  private final Meters labelled = new Meters();
  private final Meters asked = new Meters();
  private final CobraModel model =
      new Trainer(Meters.settings().build()).train(labelled.rows(METERS, FITTED_HOURS));

  /** The first hour whose labels have not been sent, which is the one that records ask about. */
  private volatile int hour = FITTED_HOURS;

  private HistoryLatency() {}

  static void run(Workbench bench, Results results) throws Exception {
    new HistoryLatency().measure(bench, results);
  }

  private void measure(Workbench bench, Results results) throws Exception {
    try (Broker broker = new Broker(bench);
        Lane ours = broker.scorer(model, () -> RowEncoder.json(asked.any(METERS, hour)), "");
        Lane copier =
            broker.passThrough(bench.real(), Format.JSON, Throughput.EXACTLY_ONCE, ours.process());
        Producer<byte[], byte[]> labels = ours.cluster().producer(Map.of())) {
      TopicSetup.create(ours.cluster(), ours.cluster().topics().training());
      // After one small fit the trainer only passes labels on: more would take the scorer's core.
      try (Child trainer =
          broker.run(
              ours.cluster(),
              "training",
              "",
              "--label=load",
              "--time=at",
              "--entity=meter",
              "--quiet-period=1d",
              "--fit-interval=1d")) {
        ours.rate(bench.size(200_000));
        copier.rate(bench.size(200_000));
        trainer.await("a recalibration", () -> changed(disturbed(ours, labels)));
        List<Callable<Double>> turns =
            List.of(
                () -> {
                  List<Arrival> arrivals = disturbed(ours, labels);
                  Checks.require(
                      changed(arrivals), "No swap or no recalibration came while records flowed.");
                  return Latency.p99(arrivals);
                },
                () -> Latency.p99(copier.pace(RECORDS, PER_SECOND, () -> copier.publish(model))));
        List<Series> cold = Series.inTurns(bench.size(ROUNDS_TO_WARM_UP), turns);
        report(results, ", in its first swaps", cold);
        report(results, "", Series.inTurns(bench.rounds(), turns));
        Forecaster.requireRouted(ours.cluster(), (long) bench.rounds() * RECORDS);
      }
    }
  }

  private static void report(Results results, String when, List<Series> delays) {
    results.ratio(
        "p99 latency at 1,000 records/s, routed by entity, through a swap and a recalibration"
            + when,
        "Pass-through topology",
        delays.get(0),
        delays.get(1),
        "ms",
        Target.atMost(1.1));
  }

  private List<Arrival> disturbed(Lane scorer, Producer<byte[], byte[]> labels) throws Exception {
    String topic = scorer.cluster().topics().training();
    int first = hour;
    return scorer.pace(
        RECORDS,
        PER_SECOND,
        () -> {
          for (int i = 0; i < METERS * HOURS_PER_ROUND; i++) {
            byte[] row = RowEncoder.json(labelled.row(i % METERS, first + i / METERS));
            labels.send(new ProducerRecord<>(topic, 0, null, row));
          }
          labels.flush();
          hour = first + HOURS_PER_ROUND;
          scorer.publish(model);
        });
  }

  private static boolean changed(List<Arrival> arrivals) {
    return kinds(arrivals, MODEL) > 1 && kinds(arrivals, CALIBRATION) > 1;
  }

  private static long kinds(List<Arrival> arrivals, Pattern field) {
    return arrivals.stream()
        .map(arrival -> field.matcher(new String(arrival.value(), UTF_8)))
        .filter(Matcher::find)
        .map(found -> found.group(1))
        .distinct()
        .count();
  }
}
