package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.bench.Lane.Arrival;
import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.format.RowEncoder;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The p99 of a scorer with history, while new labels recalibrate its model and bring about a fit
 * and a swap.
 */
final class HistoryLatency {
  private static final int PER_SECOND = 1000;

  /** The labels come after a third of these, which leaves the rest for the fit. */
  private static final int RECORDS = 24 * PER_SECOND;

  private static final int METERS = 10;
  private static final int FITTED_HOURS = 200;

  /** Enough for a fit to be due. */
  private static final int HOURS_PER_ROUND = 24;

  private static final Pattern MODEL = Pattern.compile("\"model\":\"([^\"]*)\"");

  private final Meters labelled = new Meters();
  private final Meters asked = new Meters();

  /** The first hour whose labels have not been sent, which is the one that records ask about. */
  private volatile int hour;

  private HistoryLatency() {}

  static void run(Workbench bench, Results results) throws Exception {
    new HistoryLatency().measure(bench, results);
  }

  private void measure(Workbench bench, Results results) throws Exception {
    try (Broker broker = new Broker(bench);
        Forecaster pipeline = new Forecaster(broker)) {
      send(pipeline, FITTED_HOURS);
      pipeline.train("--no-gate");
      pipeline.awaitModel();
      Instance scorer = pipeline.score();
      pipeline.awaitLabels(scorer);
      Supplier<byte[]> records = () -> RowEncoder.json(asked.any(METERS, hour));
      try (Lane ours = pipeline.lane(scorer, records).ready();
          Lane theirs = broker.baseline(RoutedCount.class, records, scorer.process())) {
        ours.rate(bench.size(200_000));
        theirs.rate(bench.size(200_000));
        List<Callable<Double>> turns =
            List.of(
                () -> Latency.p99(throughAFit(pipeline, ours)),
                () -> Latency.p99(theirs.pace(RECORDS / 3, PER_SECOND, () -> {})));
        Series.inTurns(bench.isSmoke() ? 0 : 1, turns); // to warm up
        List<Series> delays = Series.inTurns(bench.rounds(), turns);
        Forecaster.requireRouted(ours.cluster(), (long) bench.rounds() * RECORDS);
        results.ratio(
            "p99 latency at 1,000 records/s with history, through a fit and a swap",
            RoutedCount.TITLE,
            delays.get(0),
            delays.get(1),
            "ms",
            Target.atMost(1.1));
      }
    }
  }

  private List<Arrival> throughAFit(Forecaster pipeline, Lane scorer) throws Exception {
    List<Arrival> arrivals =
        scorer.pace(RECORDS, PER_SECOND, () -> send(pipeline, HOURS_PER_ROUND));
    long models =
        arrivals.stream()
            .map(arrival -> MODEL.matcher(new String(arrival.value(), UTF_8)))
            .filter(Matcher::find)
            .map(found -> found.group(1))
            .distinct()
            .count();
    Checks.require(models > 1, "No new model came while records flowed.");
    return arrivals;
  }

  private void send(Forecaster pipeline, int hours) {
    int first = hour;
    for (int i = 0; i < METERS * hours; i++) {
      pipeline.send(i % METERS, RowEncoder.json(labelled.row(i % METERS, first + i / METERS)));
    }
    hour = first + hours;
  }
}
