package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.ClassEvaluation;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.evaluation.classes.Ranking;
import io.cobrastreams.evaluation.classes.Ranking.Cutoff;
import io.cobrastreams.evaluation.classes.Ranking.ReliabilityBin;
import io.cobrastreams.evaluation.report.Page.Fact;
import io.cobrastreams.evaluation.report.Page.Figure;
import io.cobrastreams.feature.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws an evaluation of classes as one page. */
public final class ClassReport {
  private static final int CLASSES_IN_THE_MATRIX = 20;
  private static final int THRESHOLD_FIGURES = 3;

  private final ClassEvaluation evaluation;
  private final List<JudgedClass> rows;
  private final List<String> classes;

  private ClassReport(ClassEvaluation evaluation) {
    this.evaluation = evaluation;
    rows = evaluation.rows();
    classes = ClassScore.commonestFirst(rows);
  }

  public static String html(ClassEvaluation evaluation, String source) {
    return new ClassReport(evaluation).page(source).html();
  }

  private Page page(String source) {
    String title = "Predicting " + evaluation.settings().label();
    Page page = new Page("cobra evaluate", title, source + ": " + evaluation.scope());
    Verdict verdict = againstBaseRate();
    page.verdict(verdict).facts(facts(verdict));
    if (!evaluation.tested().isEmpty()) {
      new WorstClassCases(evaluation).addTo(page);
    }
    page.heading("Error on held-out rows").table(evaluation.table());
    page.notes(List.of(evaluation.verdict())).notes(evaluation.allWarnings());
    evaluation
        .alerts()
        .ifPresent(
            alerts ->
                page.heading("Thresholds").table(alerts.table()).notes(List.of(alerts.note())));
    List<Figure> figures = new ArrayList<>(List.of(reliability()));
    List<String> sought = ClassScore.sought(classes);
    sought.stream()
        .skip(Math.max(0, sought.size() - THRESHOLD_FIGURES))
        .map(this::thresholds)
        .forEach(figures::add);
    page.figures(figures).heading("Confusion matrix").matrix(confusion());
    page.notes(
        List.of(
            "A line for each true class, and a column for each predicted one."
                + (classes.size() > CLASSES_IN_THE_MATRIX
                    ? " Only the commonest are shown."
                    : "")));
    return page.importance(evaluation.firstModel());
  }

  private Verdict againstBaseRate() {
    return new Verdict(
        "the base rate", "log loss", logLoss(rows), logLoss(evaluation.baseRateRows()));
  }

  private static double logLoss(List<JudgedClass> judged) {
    return judged.stream().mapToDouble(JudgedClass::logLoss).average().orElseThrow();
  }

  private List<Fact> facts(Verdict againstBaseRate) {
    ClassScore score = ClassScore.of(rows);
    return List.of(
        againstBaseRate.fact(),
        new Fact(
            Numbers.percent(score.accuracy()),
            "accuracy, against "
                + Numbers.percent(score.baseAccuracy())
                + " for the commonest class"),
        new Fact(
            Numbers.fixed(score.averagePrecision(), 3),
            "average precision, against a base rate of " + Numbers.fixed(score.baseRate(), 3)),
        Fact.ofCoverage(
            score.coverage(),
            evaluation.settings().coverage(),
            "of true classes among their candidates"));
  }

  private Figure reliability() {
    List<ReliabilityBin> bins = ClassScore.calibration(rows).reliability();
    double[] predicted = bins.stream().mapToDouble(ReliabilityBin::predicted).toArray();
    double[] observed = bins.stream().mapToDouble(ReliabilityBin::observed).toArray();
    double[] ends = {predicted[predicted.length - 1], predicted[0]};
    return new Figure(
        "Reliability",
        "Each dot is about a tenth of the rows, by the probability of %s. On the diagonal, probabilities come true as often as they say."
            .formatted(classes.size() == 2 ? Cells.quote(classes.get(1)) : "the predicted class"),
        new Curves(Axes.linear("predicted probability"), Axes.linear("observed share"))
            .line("", Chart.OTHER, ends, ends)
            .line("", Chart.OURS, predicted, observed)
            .dots("", Chart.OURS, 7, predicted, observed)
            .png());
  }

  private Figure thresholds(String name) {
    Ranking ranking = Ranking.ofClass(rows, name);
    List<Cutoff> cutoffs = ranking.cutoffs();
    double[] thresholds = cutoffs.stream().mapToDouble(Cutoff::threshold).toArray();
    return new Figure(
        "Precision and recall of " + Cells.quote(name),
        "If you act on the rows with at least this probability, precision is the share of those that have the class, and recall the share of the class that you find.",
        new Curves(Axes.fromZero("threshold"), Axes.fromZero("share"))
            .line(
                "precision",
                Chart.OURS,
                thresholds,
                cutoffs.stream().mapToDouble(Cutoff::precision).toArray())
            .line(
                "recall",
                Chart.RIVAL,
                thresholds,
                cutoffs.stream().mapToDouble(ranking::recall).toArray())
            .line(
                "base rate",
                Chart.OTHER,
                new double[] {0, thresholds[0]},
                new double[] {ranking.baseRate(), ranking.baseRate()})
            .png());
  }

  private Table confusion() {
    List<String> shown = classes.stream().limit(CLASSES_IN_THE_MATRIX).toList();
    int[][] counts = evaluation.confusion(shown);
    List<List<String>> lines =
        IntStream.range(0, counts.length)
            .mapToObj(
                truth ->
                    after(
                        shown.get(truth),
                        Arrays.stream(counts[truth]).mapToObj(count -> Numbers.fixed(count, 0))))
            .toList();
    return new Table(after("True class", shown.stream()), List.of(lines));
  }

  private static List<String> after(String first, Stream<String> rest) {
    return Stream.concat(Stream.of(first), rest).toList();
  }
}
