package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Classes: how well they are learned, and how fast they are scored. */
final class ClassFits {
  /** A table, and the log loss of CatBoost 1.2.10 with its defaults on every fifth row. */
  private record ClassTable(String file, String label, List<String> ignored, double loss) {}

  private static final List<ClassTable> TABLES =
      List.of(
          new ClassTable("telco-churn", "Churn", List.of(), 0.43212),
          new ClassTable("segment", "category", List.of(), 0.05270),
          new ClassTable("adult", "income", List.of(), 0.27071),
          new ClassTable("bank-marketing", "term deposit", List.of("duration"), 0.28331));

  private ClassFits() {}

  static void run(Workbench bench, Results results) throws Exception {
    rate(bench, results);
    double logs = 0;
    for (ClassTable table : TABLES) {
      logs += Math.log(accuracy(table, results));
    }
    double mean = Math.exp(logs / TABLES.size());
    results.check(
        "Their geometric mean is at most 0.99",
        String.format(Locale.ROOT, "%.3f", mean),
        mean <= 0.99);
  }

  private static double accuracy(ClassTable table, Results results) {
    List<Row> rows = RowFile.read(Path.of("../shared/tables", table.file + ".csv.gz")).rows();
    List<Row> training =
        IntStream.range(0, rows.size()).filter(i -> i % 5 > 0).mapToObj(rows::get).toList();
    List<Row> test =
        IntStream.range(0, rows.size()).filter(i -> i % 5 == 0).mapToObj(rows::get).toList();
    CobraModel model =
        new Trainer(TrainingSettings.forLabel(table.label).ignore(table.ignored).build())
            .train(training);
    List<JudgedClass> judged = judge(model, test, Prediction::classification);
    ClassScore score = ClassScore.of(judged);
    double ratio = score.logLoss() / table.loss;
    results.check(
        table.file
            + ": at most 1.01 of CatBoost's log loss, a calibration error of 0.02, 88% coverage",
        String.format(
            Locale.ROOT,
            "%.3f (the blend alone %.3f), %.3f (by chance alone %.3f), %.1f%%",
            ratio,
            ClassScore.of(judge(model, test, Prediction::blendedClassification)).logLoss()
                / table.loss,
            score.calibrationError(),
            calibrationErrorByChance(judged),
            100 * score.coverage()),
        ratio <= 1.01 && score.calibrationError() <= 0.02 && score.coverage() >= 0.88);
    return ratio;
  }

  private static List<JudgedClass> judge(
      CobraModel model, List<Row> rows, Function<Prediction, Classification> said) {
    return rows.stream()
        .map(row -> new JudgedClass(said.apply(model.predict(row)), model.label().spellingIn(row)))
        .toList();
  }

  /** Returns what true probabilities would show on so few rows: a bin's share is binomial. */
  private static double calibrationErrorByChance(List<JudgedClass> rows) {
    return ClassScore.calibration(rows).reliability().stream()
            .mapToDouble(
                bin ->
                    Math.sqrt(2 / Math.PI * bin.rows() * bin.predicted() * (1 - bin.predicted())))
            .sum()
        / rows.size();
  }

  /** The class is whether the last column is above its median. */
  private static void rate(Workbench bench, Results results) throws Exception {
    List<Row> rows = RowFile.read(Path.of("../shared/data/concrete.csv")).rows();
    int last = rows.get(0).size() - 1;
    double median =
        rows.stream().mapToDouble(row -> row.number(last)).sorted().toArray()[rows.size() / 2];
    Trainer trainer = new Trainer(TrainingSettings.forLabel(rows.get(0).name(last)).build());
    CobraModel numbers = trainer.train(rows);
    CobraModel classes = trainer.train(rows.stream().map(row -> split(row, last, median)).toList());
    int count = bench.size(1_000_000);
    micros(classes, rows, count);
    micros(numbers, rows, count);
    List<Series> times =
        Series.inTurns(
            bench.rounds(),
            List.of(() -> micros(classes, rows, count), () -> micros(numbers, rows, count)));
    results.ratio(
        "Scoring and encoding two classes",
        "A number from the same columns",
        times.get(0),
        times.get(1),
        "µs",
        Target.atMost(1.25));
  }

  private static Row split(Row row, int label, double median) {
    Row.Builder copy = Row.builder();
    IntStream.range(0, label).forEach(cell -> copy.number(row.name(cell), row.number(cell)));
    return copy.text(row.name(label), row.number(label) > median ? "high" : "low").build();
  }

  private static double micros(CobraModel model, List<Row> rows, int count) {
    PredictionEncoder json = PredictionEncoder.json();
    long bytes = 0;
    long start = System.nanoTime();
    for (int i = 0; i < count; i++) {
      bytes += json.encode(model.predict(rows.get(i % rows.size()))).length;
    }
    return bytes == 0 ? Double.NaN : (System.nanoTime() - start) / 1e3 / count;
  }
}
