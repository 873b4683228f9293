package io.cobrastreams.bench;

import io.cobrastreams.bench.Lane.Arrival;
import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.model.CobraModel;
import java.util.List;

/** The 99th percentile of the time from a record's sending to its committed prediction. */
final class Latency {
  private static final int PER_SECOND = 1000;

  private Latency() {}

  static void run(Workbench bench, Results results) throws Exception {
    Workload workload = bench.real();
    CobraModel model = workload.load();
    int records = 4 * PER_SECOND;
    try (Broker broker = new Broker(bench)) {
      // Under exactly-once the commit interval hides much, so the other guarantee is shown too.
      for (String guarantee : List.of(Throughput.EXACTLY_ONCE, "at-least-once")) {
        try (Lane ours = broker.scorer(workload, Format.JSON, guarantee, "");
            Lane copier = broker.passThrough(workload, Format.JSON, guarantee, ours.process())) {
          for (Lane lane : List.of(ours, copier)) {
            lane.rate(bench.size(200_000));
            lane.pace(bench.size(records), PER_SECOND, () -> lane.publish(model));
          }
          int steady = bench.size(records);
          // The copier's model goes unread, but the broker and this process work as hard for it.
          List<Series> delays =
              Series.inTurns(
                  bench.rounds(),
                  List.of(
                      () -> p99(ours.pace(steady, PER_SECOND, () -> {})),
                      () -> p99(copier.pace(steady, PER_SECOND, () -> {})),
                      () -> p99(throughSwap(ours, model, records)),
                      () -> p99(copier.pace(records, PER_SECOND, () -> copier.publish(model)))));
          String work = "p99 latency at 1,000 records/s, " + guarantee;
          report(results, work, delays.subList(0, 2));
          report(results, work + ", through a swap", delays.subList(2, 4));
        }
      }
    }
  }

  /** Publishes a model amid paced records, and fails unless both models answered some. */
  static List<Arrival> throughSwap(Lane scorer, CobraModel model, int records) throws Exception {
    List<Arrival> arrivals = scorer.pace(records, PER_SECOND, () -> scorer.publish(model));
    PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
    if (arrivals.stream().map(a -> decoder.decode(a.value()).model()).distinct().count() < 2) {
      throw new IllegalStateException("The model was not swapped while records flowed.");
    }
    return arrivals;
  }

  private static void report(Results results, String work, List<Series> delays) {
    results.ratio(
        work, "Pass-through topology", delays.get(0), delays.get(1), "ms", Target.atMost(1.25));
  }

  static double p99(List<Arrival> arrivals) {
    long[] nanos = arrivals.stream().mapToLong(Arrival::nanos).sorted().toArray();
    return nanos[(int) Math.ceil(0.99 * nanos.length) - 1] / 1e6;
  }
}
