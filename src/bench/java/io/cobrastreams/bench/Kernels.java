package io.cobrastreams.bench;

import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.evaluation.paper.PaperModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.tree.TreeBenchmark;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport.Calibration;
import io.cobrastreams.model.RecordBenchmark;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;

/** The parts that need no broker, measured with JMH. */
final class Kernels {
  private static final String MICROS = "µs";

  private Kernels() {}

  static void consensus(Workbench bench, Results results) throws Exception {
    int rows = bench.size(100_000);
    Workload large = bench.synthetic(rows);
    Workload small = bench.synthetic(rows / 10);
    List<Series> micros =
        Series.inTurns(
            bench.rounds(),
            List.of(
                query(bench, small, "indexed").micros(),
                query(bench, large, "indexed").micros(),
                query(bench, large, "plainLoop").micros()));
    String work = "Consensus query, " + describe(large);
    results.ratio(work, "Plain loop", micros.get(1), micros.get(2), MICROS, Target.timesFaster(20));
    results.ratio(work, describe(small), micros.get(1), micros.get(0), MICROS, Target.atMost(5));
  }

  private static Jmh query(Workbench bench, Workload workload, String method) {
    Map<String, ?> files = Map.of("modelFile", workload.model(), "rowsFile", workload.rows());
    return new Jmh(bench, ConsensusBenchmark.class, method, files);
  }

  /** Gives the neighborhood's size too, since an empty or a full one is quick to find. */
  private static String describe(Workload workload) {
    CobraModel model = workload.load();
    Calibration chosen = model.report().calibration();
    double neighbors =
        Stream.generate(new Records(workload.rows(), 1)::next)
            .limit(1000)
            .mapToInt(row -> model.predict(row).neighbors())
            .average()
            .orElseThrow();
    return String.format(
        Locale.ROOT,
        "ℓ = %,d (quorum %d, %,.0f neighbors)",
        model.matrix().labels().length,
        chosen.quorum(),
        neighbors);
  }

  static void calibration(Workbench bench, Results results) throws Exception {
    int side = bench.size(1000);
    List<String> machines = List.of("lasso", "ridge", "knn", "tree", "forest", "boosting");
    Path model = bench.file("six-machines.cobra");
    new Trainer(TrainingSettings.forLabel(PaperModel.LABEL).machines(machines).cut(0.5).build())
        .train(Workbench.syntheticRows(4 * side, 1))
        .save(model);
    Map<String, ?> file = Map.of("modelFile", model);
    Callable<Double> pass = new Jmh(bench, CalibrationBenchmark.class, "onePass", file).micros();
    Callable<Double> scans =
        new Jmh(bench, CalibrationBenchmark.class, "scanPerCell", file).slow().micros();
    List<Series> millis =
        Series.inTurns(bench.rounds(), List.of(() -> pass.call() / 1e3, () -> scans.call() / 1e3));
    results.ratio(
        String.format(Locale.ROOT, "Calibration, %1$,d × %1$,d rows, 6 machines, 200 ε", side),
        "One scan per cell",
        millis.get(0),
        millis.get(1),
        "ms",
        Target.timesFaster(150));
  }

  static void trees(Workbench bench, Results results) throws Exception {
    for (String kind : List.of("forest", "boosting")) {
      Map<String, ?> parameters = Map.of("rowsFile", bench.real().rows(), "kind", kind);
      List<Series> micros =
          Series.inTurns(
              bench.rounds(),
              List.of(
                  new Jmh(bench, TreeBenchmark.class, "flat", parameters).micros(),
                  new Jmh(bench, TreeBenchmark.class, "smile", parameters).micros()));
      String work = "One record through the " + kind + " trees";
      results.ratio(
          work, "Smile's `predict`", micros.get(0), micros.get(1), MICROS, Target.timesFaster(4));
    }
  }

  static void xgboost(Workbench bench, Results results) throws Exception {
    Workload real = bench.real();
    Jmh batches = new Jmh(bench, XgboostBenchmark.class, "batch", Map.of("rowsFile", real.rows()));
    List<Series> micros =
        Series.inTurns(
            bench.rounds(),
            List.of(stage(bench, "predict", Format.JSON, 0).micros(), batches.micros()));
    List<Row> rows = Records.read(real.rows());
    List<Row> training =
        IntStream.range(0, rows.size()).filter(i -> i % 5 != 0).mapToObj(rows::get).toList();
    List<Row> test =
        IntStream.range(0, rows.size()).filter(i -> i % 5 == 0).mapToObj(rows::get).toList();
    CobraModel model =
        new Trainer(TrainingSettings.forLabel(real.load().schema().label()).build())
            .train(training);
    results.ratio(
        "One record at a time, with its interval (test MSE "
            + Series.spell(Fit.error(model, test))
            + ")",
        "XGBoost4J in batches of 1,000 ("
            + Series.spell(XgboostBenchmark.error(training, test))
            + ")",
        micros.get(0),
        micros.get(1),
        MICROS,
        Target.timesFaster(1));
  }

  static void codecs(Workbench bench, Results results) throws Exception {
    Workload real = bench.real();
    Map<String, ?> files = Map.of("rowsFile", real.rows(), "modelFile", real.model());
    for (String verb : List.of("read", "write")) {
      for (Format format : Format.values()) {
        String method = verb + (format == Format.JSON ? "Json" : "Avro");
        compare(
            bench,
            results,
            (verb.equals("read") ? "Reading a record, " : "Writing a prediction, ") + format.title,
            format == Format.JSON ? "Jackson" : "Avro's library",
            new Jmh(bench, CodecBenchmark.class, method, files),
            new Jmh(bench, CodecBenchmark.class, method + "ByLibrary", files));
      }
    }
  }

  static void vectors(Workbench bench, Results results) throws Exception {
    int kernel = bench.real().load().machines().indexOf("kernel");
    compare(
        bench,
        results,
        "The kernel machine on the Vector API",
        "Its scalar twin",
        stage(bench, "machine", Format.JSON, kernel),
        stage(bench, "machine", Format.JSON, kernel).scalar());
    compare(
        bench,
        results,
        "The consensus on the Vector API",
        "Its scalar twin",
        query(bench, bench.real(), "indexed"),
        query(bench, bench.real(), "indexed").scalar());
  }

  private static void compare(
      Workbench bench, Results results, String work, String baseline, Jmh ours, Jmh theirs)
      throws Exception {
    List<Series> micros = Series.inTurns(bench.rounds(), List.of(ours.micros(), theirs.micros()));
    results.ratio(work, baseline, micros.get(0), micros.get(1), MICROS, Target.timesFaster(1.5));
  }

  static void threads(Workbench bench, Results results) throws Exception {
    Callable<Double> two = stage(bench, "whole", Format.JSON, 0).threads(2).micros();
    Callable<Double> one = stage(bench, "whole", Format.JSON, 0).micros();
    List<Series> rates =
        Series.inTurns(bench.rounds(), List.of(() -> 2e6 / two.call(), () -> 1e6 / one.call()));
    results.ratio(
        "Scoring on two threads, no broker",
        "One thread",
        rates.get(0),
        rates.get(1),
        "records/s",
        Target.atLeast(1.8));
  }

  /** Shows where a record's time goes. There is no baseline to take turns with, so one JVM each. */
  static void stages(Workbench bench, Results results) throws Exception {
    for (Format format : Format.values()) {
      report(results, "Decode " + format.title, stage(bench, "decode", format, 0));
    }
    report(results, "Match features", stage(bench, "features", Format.JSON, 0));
    List<String> machines = bench.real().load().machines();
    for (int m = 0; m < machines.size(); m++) {
      report(results, "Machine " + machines.get(m), stage(bench, "machine", Format.JSON, m));
    }
    report(results, "Consensus", query(bench, bench.real(), "indexed"));
    report(results, "`predict`: features to consensus", stage(bench, "predict", Format.JSON, 0));
    for (Format format : Format.values()) {
      report(results, "Encode " + format.title, stage(bench, "encode", format, 0));
    }
    for (Format format : Format.values()) {
      report(results, "All, " + format.title, stage(bench, "whole", format, 0));
    }
  }

  private static Jmh stage(Workbench bench, String method, Format format, int machine) {
    Workload real = bench.real();
    return new Jmh(
        bench,
        RecordBenchmark.class,
        method,
        Map.of(
            "modelFile", real.model(),
            "rowsFile", real.rows(),
            "format", format.name(),
            "machineIndex", machine));
  }

  private static void report(Results results, String stage, Jmh benchmark) throws Exception {
    RunResult run = benchmark.run();
    double[] iterations =
        run.getAggregatedResult().getIterationResults().stream()
            .mapToDouble(iteration -> iteration.getPrimaryResult().getScore())
            .toArray();
    double bytes = run.getSecondaryResults().get("gc.alloc.rate.norm").getScore();
    results.stage(stage, new Series(iterations), bytes);
  }
}
