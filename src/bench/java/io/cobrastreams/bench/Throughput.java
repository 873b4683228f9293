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
    int records = bench.recordsPerRound(5_000_000);
    try (Broker broker = new Broker(bench)) {
      for (Format format : Format.values()) {
        String work = "Broker to broker, " + format.title;
        try (Lane ours = broker.scorer(workload, format, EXACTLY_ONCE, "");
            Lane copier = broker.passThrough(workload, format, EXACTLY_ONCE, ours.process())) {
          // On few cores the compiler lags far behind the load.
          for (int warm = 0; warm < 4; warm++) {
            ours.rate(bench.size(300_000));
            copier.rate(bench.size(300_000));
          }
          List<Series> rates =
              Series.inTurns(
                  bench.rounds(), List.of(() -> ours.rate(records), () -> copier.rate(records)));
          results.ratio(
              work,
              "Pass-through topology",
              rates.get(0),
              rates.get(1),
              UNIT,
              Target.atLeast(0.35));
          if (format == Format.JSON) {
            againstPython(bench, results, broker, ours, work);
          }
        }
      }
    }
  }

  /** Each scorer has topics of its own, as two instances of one pipeline have partitions. */
  static void processes(Workbench bench, Results results) throws Exception {
    int records = bench.recordsPerRound(3_000_000);
    try (Broker broker = new Broker(bench);
        Lane one = broker.scorer(bench.real(), Format.JSON, EXACTLY_ONCE, "");
        Lane other = broker.scorer(bench.real(), Format.JSON, EXACTLY_ONCE, "")) {
      for (int warm = 0; warm < 3; warm++) {
        Lane.rateOfAll(List.of(one, other), bench.size(300_000));
      }
      List<Series> rates =
          Series.inTurns(
              bench.rounds(),
              List.of(
                  () -> Lane.rateOfAll(List.of(one, other), records),
                  () -> Lane.rateOfAll(List.of(one), records)));
      results.ratio(
          "Broker to broker, JSON, two processes",
          "One process",
          rates.get(0),
          rates.get(1),
          UNIT,
          Target.NONE);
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
      results.ratio(work, "Python consumer", rates.get(0), rates.get(1), UNIT, Target.atLeast(6));
    }
  }
}
