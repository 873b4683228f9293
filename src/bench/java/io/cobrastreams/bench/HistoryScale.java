package io.cobrastreams.bench;

import io.cobrastreams.bench.Forecaster.Fitted;
import io.cobrastreams.bench.Results.Target;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;

/** A pipeline with a large history against one with a hundredth of it, in the same heaps. */
final class HistoryScale implements AutoCloseable {
  private static final int HOURS = 30;
  private static final int FIRST_METERS = 20;
  private static final int CHECKED = 2000;
  private static final int ROUNDS_TO_WARM_UP = 3;
  private static final Duration TO_SHARE = Duration.ofMinutes(8);

  private final Results results;
  private final int meters;
  private final String size;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Forecaster pipeline;
  private final Instance scorer;
  private final Lane lane;

  private HistoryScale(Broker broker, Results results, int meters) throws Exception {
    this.results = results;
    this.meters = meters;
    size = format("%,d labels of %,d entities", labels(), meters);
    pipeline = new Forecaster(broker);
    scorer = pipeline.score();
    lane = pipeline.lane(scorer, () -> Profiles.record(random.nextInt(meters), HOURS));
  }

  static void run(Workbench bench, Results results) throws Exception {
    int count = bench.size("records", 100_000);
    try (Broker broker = new Broker(bench);
        HistoryScale large = new HistoryScale(broker, results, bench.size("large", 1_000_000));
        HistoryScale small = new HistoryScale(broker, results, bench.size("small", 10_000))) {
      large.load();
      List<String> machines = large.fit().model().machines();
      small.load();
      small.fit("--machines=" + String.join(",", machines));

      // The stops come first, since RocksDB has not written all its labels to disk until then.
      List<Series> starts = Series.inTurns(bench.rounds(), List.of(large::start, small::start));
      large.compare("From start to first prediction, on an intact disk", small, starts, "s");
      List<Callable<Double>> costs = List.of(() -> large.micros(count), () -> small.micros(count));
      Series.inTurns(bench.isSmoke() ? 0 : ROUNDS_TO_WARM_UP, costs);
      large.compare(
          "A record, broker to broker", small, Series.inTurns(bench.rounds(), costs), "µs");
      large.weighScorer();
      small.weighScorer();
      large.share();
    }
  }

  /** Sends each meter's labels together, as an export would. That is the quickest to take in. */
  private void load() throws Exception {
    pipeline.train(Forecaster.NO_REFITS);
    // A first model of few rows is cheap, and lets the scorer pack labels as they come.
    pipeline.sendHours(FIRST_METERS, 0, HOURS);
    pipeline.awaitModel();
    long start = System.nanoTime();
    for (int meter = FIRST_METERS; meter < meters; meter++) {
      for (int hour = 0; hour < HOURS; hour++) {
        pipeline.send(meter, Profiles.labelled(meter, hour));
      }
    }
    pipeline.awaitLabels(scorer);
    System.err.println(format("%s loaded in %.0f s", size, (System.nanoTime() - start) / 1e9));
  }

  private Fitted fit(String... options) throws Exception {
    Instance trainer = pipeline.train(options);
    Fitted fitted = pipeline.awaitFit();
    long entities = fitted.model().historySpec().orElseThrow().extent().entities();
    results.check(
        "A trainer in 2 GB fits on " + size,
        format(
            "%,d rows drawn from %,d entities and fitted in %d s; %.0f MB live afterwards; %,.0f MB of disk",
            fitted.entry().rows(),
            entities,
            fitted.entry().fitTime().toSeconds(),
            trainer.process().liveMegabytes(),
            trainer.diskMegabytes()),
        entities == meters);
    pipeline.stopTraining();
    if (!fitted.entry().promoted()) {
      // To fail here would throw a long load away.
      results.check("The gate passes that model", fitted.entry().verdict(), false);
      pipeline.pin(fitted);
    }
    String version = Long.toString(fitted.entry().version());
    scorer
        .process()
        .await(
            "the swap",
            () -> Profiles.predict(lane, new int[] {0}, HOURS).get(0).model().equals(version));
    checkPredictions();
    return fitted;
  }

  private double micros(int count) throws Exception {
    return 1e6 / lane.rate(count);
  }

  private void weighScorer() throws Exception {
    Forecaster.requireRouted(pipeline.cluster(), CHECKED);
    results.check(
        "A scorer in 512 MB holds " + size,
        format(
            "%.0f MB live; %,.0f MB of disk",
            scorer.process().liveMegabytes(), scorer.diskMegabytes()),
        scorer.labels() == labels());
  }

  private double start() throws Exception {
    double seconds = lane.secondsToRestart(scorer);
    checkPredictions();
    return seconds;
  }

  private void share() throws Exception {
    long start = System.nanoTime();
    Instance second = pipeline.score();
    boolean shared =
        second
            .process()
            .within(
                TO_SHARE,
                () -> {
                  Thread.sleep(1000);
                  long its = second.labels();
                  return its + scorer.labels() == labels()
                      && Math.abs(its - labels() / 2.0) < 0.05 * labels();
                });
    results.check(
        "Two scorers each hold about half of " + size,
        format(
            "%.1f%% and %.1f%%, %.0f s after the second started; it has %,.0f MB of disk",
            100.0 * scorer.labels() / labels(),
            100.0 * second.labels() / labels(),
            (System.nanoTime() - start) / 1e9,
            second.diskMegabytes()),
        shared);
    checkPredictions();
  }

  private void checkPredictions() throws Exception {
    Profiles.predict(lane, random.ints(CHECKED, 0, meters).toArray(), HOURS);
  }

  private void compare(String work, HistoryScale other, List<Series> times, String unit) {
    results.ratio(
        work + ", with " + size, other.size, times.get(0), times.get(1), unit, Target.atMost(1.5));
  }

  private long labels() {
    return (long) meters * HOURS;
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  @Override
  public void close() {
    lane.close();
    pipeline.close();
  }
}
