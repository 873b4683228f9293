package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.tree.BoostingFit;
import io.cobrastreams.machine.tree.SmileBoosting;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** The time of a whole fit on two threads. Errors are shown too: a fast fit may be a poor one. */
final class Fit {
  private static final int THREADS = 2;
  private static final int MOST_ROUNDS = 2; // each takes minutes

  private final Workbench bench;
  private final List<Row> test = Workbench.syntheticRows(5000, 2);
  private double ourError;
  private double theirError;

  private Fit(Workbench bench) {
    this.bench = bench;
  }

  static void run(Workbench bench, Results results) throws Exception {
    Fit fit = new Fit(bench);
    List<Row> rows = Workbench.syntheticRows(bench.size(50_000), 1);
    List<Row> tenth = rows.subList(0, rows.size() / 10);
    Path trainingFile = bench.csv("fit-training", rows);
    Path testFile = bench.csv("fit-test", fit.test);
    Trainer trainer = new Trainer(TrainingSettings.forLabel("y").threads(THREADS).build());
    trainer.train(tenth);

    List<Series> seconds =
        Series.inTurns(
            Math.min(bench.rounds(), MOST_ROUNDS),
            List.of(
                () -> secondsOf(() -> trainer.train(tenth)),
                () -> fit.ours(trainer, rows),
                () -> fit.theirs(trainingFile, testFile)));
    String work = String.format(Locale.ROOT, "Whole fit, %,d × 20, two threads", rows.size());
    results.ratio(
        work + " (test MSE " + Series.spell(fit.ourError) + ")",
        "StackingRegressor (" + Series.spell(fit.theirError) + ")",
        seconds.get(1),
        seconds.get(2),
        "s",
        Target.atMost(1));
    results.ratio(
        work, "A tenth of the rows", seconds.get(1), seconds.get(0), "s", Target.atMost(15));
  }

  /** Each round has a new Java process, since a trainer's first fit is also its coldest. */
  static void refit(Workbench bench, Results results) throws Exception {
    int rows = bench.size(20_000);
    Series first = new Series(new double[bench.rounds()]);
    Series second = new Series(new double[bench.rounds()]);
    for (int round = 0; round < bench.rounds(); round++) {
      try (Child trainer =
          bench.java(List.of("--add-modules=jdk.incubator.vector"), Refit.class, rows)) {
        String[] seconds = trainer.finish().split(" ");
        first.values()[round] = Double.parseDouble(seconds[0]);
        second.values()[round] = Double.parseDouble(seconds[1]);
      }
    }
    String work = String.format(Locale.ROOT, "A refit of %,d × 20 after 10%% more rows", rows);
    results.ratio(work, "The first fit", second, first, "s", Target.atMost(0.4));
  }

  /** Prints the seconds of a fit, and of a refit with the predictions that the gate asks for. */
  static final class Refit {
    private Refit() {}

    public static void main(String[] args) {
      int count = Integer.parseInt(args[0]);
      List<Row> rows = Workbench.syntheticRows(count + count / 10, 1);
      Trainer trainer = new Trainer(TrainingSettings.forLabel("y").build());
      long start = System.nanoTime();
      CobraModel serving = trainer.train(rows.subList(0, count));
      double first = (System.nanoTime() - start) / 1e9;
      double second =
          secondsOf(
              () -> {
                trainer.train(rows);
                error(serving, rows.subList(count, rows.size()));
              });
      System.out.println(first + " " + second);
    }
  }

  /** Shows why the product has boosting of its own. */
  static void boosting(Workbench bench, Results results) throws Exception {
    Dataset data = Records.dataset(Workbench.syntheticRows(bench.size(5000), 1));
    Dataset test = Records.dataset(Workbench.syntheticRows(5000, 2));
    Supplier<Machine> ours = () -> BoostingFit.of(data, 300, 4, 0.05);
    Supplier<SmileBoosting> smiles = () -> new SmileBoosting(data, 300, 4, 0.05);
    // These first fits also warm both up.
    double ourError = test.squaredError(ours.get()) / test.rows();
    double theirError = test.squaredError(smiles.get().flat()) / test.rows();
    List<Series> seconds =
        Series.inTurns(
            bench.rounds(), List.of(() -> secondsOf(ours::get), () -> secondsOf(smiles::get)));
    results.ratio(
        String.format(
            Locale.ROOT,
            "Fitting 300 boosted trees of depth 4, %,d × 20 (test MSE %s)",
            data.rows(),
            Series.spell(ourError)),
        "Smile's `fit` (" + Series.spell(theirError) + ")",
        seconds.get(0),
        seconds.get(1),
        "s",
        Target.atMost(1));
  }

  private double ours(Trainer trainer, List<Row> rows) {
    long start = System.nanoTime();
    CobraModel model = trainer.train(rows);
    double seconds = (System.nanoTime() - start) / 1e9;
    ourError = error(model, test);
    return seconds;
  }

  static double error(CobraModel model, List<Row> test) {
    String label = model.schema().label();
    return test.stream()
        .mapToDouble(row -> Math.pow(model.predict(row).value() - Trainer.labelOf(row, label), 2))
        .average()
        .orElseThrow();
  }

  private double theirs(Path training, Path testFile) throws Exception {
    try (Child python = bench.python("fit.py", training, testFile, THREADS)) {
      String[] answer = python.finish().split(" ");
      theirError = Double.parseDouble(answer[1]);
      return Double.parseDouble(answer[0]);
    }
  }

  private static double secondsOf(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }
}
