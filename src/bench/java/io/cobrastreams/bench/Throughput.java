package io.cobrastreams.bench;

import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.bench.Results.Target;
import java.util.List;

/** Records a second from broker to broker, on one thread, exactly once. */
final class Throughput {
  static final String EXACTLY_ONCE = "exactly-once";

  private static final String UNIT = "records/s";

  private Throughput() {}

  static void run(Workbench bench, Results results) throws Exception {
    Workload workload = bench.real();
    // Sized so that each takes some seconds.
    int scored = bench.size(300_000);
    int copied = bench.size(600_000);
    try (Broker broker = new Broker(bench)) {
      for (Format format : Format.values()) {
        String work = "Broker to broker, " + format.title;
        try (Lane ours = broker.scorer(workload, format, EXACTLY_ONCE, "");
            Lane copier = broker.passThrough(workload, format, EXACTLY_ONCE, ours)) {
          // On few cores the compiler lags far behind the load.
          for (int warm = 0; warm < 4; warm++) {
            ours.rate(scored);
            copier.rate(copied);
          }
          List<Series> rates =
              Series.inTurns(
                  bench.rounds(), List.of(() -> ours.rate(scored), () -> copier.rate(copied)));
          results.ratio(
              work,
              "Pass-through topology",
              rates.get(0),
              rates.get(1),
              UNIT,
              Target.atLeast(0.25));
          if (format == Format.JSON) {
            againstPython(bench, results, broker, ours, work);
          }
        }
      }
    }
  }

  /** Only in JSON: Debian's Avro library is pure Python, and would make too easy a baseline. */
  private static void againstPython(
      Workbench bench, Results results, Broker broker, Lane ours, String work) throws Exception {
    try (Lane python = broker.python(bench.real())) {
      python.rate(bench.size(20_000));
      List<Series> rates =
          Series.inTurns(
              bench.rounds(),
              List.of(
                  () -> ours.rate(bench.size(200_000)), () -> python.rate(bench.size(100_000))));
      results.ratio(work, "Python consumer", rates.get(0), rates.get(1), UNIT, Target.atLeast(3));
    }
  }
}
