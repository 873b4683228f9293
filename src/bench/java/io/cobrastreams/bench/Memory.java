package io.cobrastreams.bench;

import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.model.CobraModel;
import java.nio.file.Files;
import java.util.Locale;

/** The promises about the heap, tried on the packaged product. */
final class Memory {
  private static final double FLAT = 1.1;

  private Memory() {}

  /** Fits a large model in 2 GB, then scores with it in 512 MB while another replaces it. */
  static void run(Workbench bench, Results results) throws Exception {
    int rows = bench.size(100_000);
    Workload large = bench.synthetic(rows);
    // A fit that is short of memory cuts its sample, so success alone proves nothing.
    CobraModel model = large.load();
    int fitted = model.report().rows();
    results.check(
        format("Fitting %,d × 20 in a 2 GB heap", rows),
        format("%,d rows fitted; the model has %.1f MB", fitted, Files.size(large.model()) / 1e6),
        fitted == rows);

    try (Broker broker = new Broker(bench);
        Lane scorer = broker.scorer(large, Format.JSON, Throughput.EXACTLY_ONCE, "-Xmx512m")) {
      scorer.rate(bench.size(200_000));
      double rate = scorer.rate(bench.size(200_000));
      double p99 = Latency.p99(Latency.throughSwap(scorer, model, 15_000));
      results.check(
          "Scoring with that model in 512 MB, through a swap",
          format(
              "%s records/s; p99 of %s ms through the swap; %.0f MB live after it",
              Series.spell(rate), Series.spell(p99), scorer.process().liveMegabytes()),
          true); // had it run out of memory, a wait above would have failed
    }
  }

  /** Weighs a scorer's live objects after each of ten million records. */
  static void overTime(Workbench bench, Results results) throws Exception {
    int step = bench.size(1_000_000) / (bench.isSmoke() ? 10 : 1);
    try (Broker broker = new Broker(bench);
        Lane scorer = broker.scorer(bench.real(), Format.AVRO, Throughput.EXACTLY_ONCE, "")) {
      double[] live = new double[10];
      for (int i = 0; i < live.length; i++) {
        scorer.rate(step);
        live[i] = scorer.process().liveMegabytes();
        System.err.println(format("%,d records: %.1f MB", (i + 1) * step, live[i]));
      }
      results.check(
          format("Live heap grows by under 10%% over %,d records", live.length * step),
          format("%.1f MB after the first tenth, %.1f MB after the last", live[0], live[9]),
          live[9] < FLAT * live[0]);
    }
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
