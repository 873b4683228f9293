package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.Contender;
import io.cobrastreams.evaluation.CutCurve;
import io.cobrastreams.evaluation.Dependence;
import io.cobrastreams.evaluation.Evaluation;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Scoreboard;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.evaluation.Tally;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.evaluation.Trial;
import io.cobrastreams.evaluation.report.Page.Fact;
import io.cobrastreams.evaluation.report.Page.Figure;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport.Calibration;
import io.cobrastreams.training.Progress;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jfree.chart.axis.ValueAxis;

/** Draws an evaluation as one page, with the figures of the paper. */
public final class EvaluationReport {
  private final Evaluation evaluation;
  private final Scoreboard scores;
  private final CobraModel ours;
  private final CobraModel papers;

  private EvaluationReport(Evaluation evaluation) {
    this.evaluation = evaluation;
    scores = evaluation.scores();
    ours = evaluation.firstModel();
    papers = evaluation.firstPaperModel();
  }

  /** Fails if this system cannot draw figures; ask before the work, not after. */
  public static void requireGraphics() {
    Chart.requireFonts();
  }

  /** Returns the page. Its figure of the cut takes some more fits of the paper's COBRA. */
  public static String html(Evaluation evaluation, String source, Progress progress) {
    return new EvaluationReport(evaluation).page(source, progress).html();
  }

  private Page page(String source, Progress progress) {
    String title = "Predicting " + evaluation.settings().label();
    Page page = new Page("cobra evaluate", title, source + ": " + evaluation.scope());
    page.verdict(againstBestMachine())
        .facts(facts())
        .heading("Error on held-out rows")
        .table(evaluation.table());
    page.notes(
        List.of(
            evaluation.intervals(),
            "Super Learner and EWA blend the default's machines. The paper's machines are fitted"
                + " on one side of its cut. Times are for one fold."));
    page.notes(evaluation.allWarnings());
    page.figures(
        List.of(
            predictedAgainstTrue(Contender.DEFAULT),
            predictedAgainstTrue(Contender.PAPER),
            errorBoxes(),
            riskAgainstCut(progress)));
    page.heading("Calibration")
        .figures(
            List.of(
                riskAgainstEpsilon(Contender.DEFAULT, ours),
                riskAgainstEpsilon(Contender.PAPER, papers)));
    page.importance(ours);
    List<Figure> dependences = dependences();
    return dependences.isEmpty() ? page : page.heading("Strongest features").figures(dependences);
  }

  private List<Fact> facts() {
    Tally tally = scores.tally(Contender.DEFAULT);
    return List.of(
        new Fact(Numbers.significant(Math.sqrt(tally.meanSquaredError()), 4), "the default's RMSE"),
        Verdict.ofRmse("Super Learner", tally, scores.tally(Contender.SUPER_LEARNER)).fact(),
        Verdict.ofRmse("the paper's COBRA", tally, scores.tally(Contender.PAPER)).fact(),
        Fact.ofCoverage(
            tally.coverage(), evaluation.settings().coverage(), "of labels in their interval"));
  }

  private Verdict againstBestMachine() {
    Tally tally = scores.tally(Contender.DEFAULT);
    return scores.contenders(Contender.Group.MACHINE).stream()
        .map(
            machine ->
                Verdict.ofRmse(
                    "its best machine (" + machine.name() + ")", tally, scores.tally(machine)))
        .min(Comparator.comparingDouble(Verdict::theirs))
        .orElseGet(
            () -> Verdict.ofRmse("Super Learner", tally, scores.tally(Contender.SUPER_LEARNER)));
  }

  private Figure predictedAgainstTrue(Contender estimator) {
    double[] labels = scores.tally(estimator).each(Guess::label);
    double[] ends = {Statistics.quantile(labels, 0), Statistics.quantile(labels, 1)};
    Color color = Chart.fade(color(estimator), labels.length > 2000 ? 50 : 130);
    return new Figure(
        "Predicted against true: " + estimator.name(),
        "Each dot is a row, predicted by a model that had not seen it.",
        new Curves(Axes.linear("true"), Axes.linear("predicted"))
            .line("", Chart.OTHER, ends, ends)
            .dots("", color, 5, labels, scores.tally(estimator).each(Guess::value))
            .png());
  }

  private Figure errorBoxes() {
    Boxes boxes = new Boxes("absolute error");
    for (Contender estimator : scores.contenders()) {
      boxes.add(estimator.name(), color(estimator), scores.tally(estimator).each(Guess::error));
    }
    return new Figure("Errors of the test rows", Boxes.LEGEND, boxes.png());
  }

  private Figure riskAgainstCut(Progress progress) {
    CutCurve curve = CutCurve.measure(evaluation.settings(), evaluation.folds(), progress);
    return new Figure(
        "Risk against the cut: " + Contender.PAPER.name(),
        "The paper fits its machines on k of the n rows and seeks neighbors among the others."
            + " Measured on "
            + Wording.count(curve.folds(), "fold")
            + ".",
        new Curves(Axes.linear("k / n"), Axes.linear("mean squared error"))
            .line("", Chart.PAPER, curve.shares(), curve.errors())
            .dots("", Chart.PAPER, 7, curve.shares(), curve.errors())
            .png());
  }

  private static Figure riskAgainstEpsilon(Contender estimator, CobraModel model) {
    Calibration grid = model.report().calibration();
    double[] epsilons = unboxed(grid.epsilons());
    boolean linear = "linear".equals(model.report().settings().get("grid"));
    double[] all = unboxed(grid.risks().stream().flatMap(List::stream).toList());
    double least = Statistics.quantile(all, 0);
    String measure = "mean squared error";
    boolean wide = least > 0 && Statistics.quantile(all, 1) > 5 * least;
    ValueAxis risk = wide ? Axes.logarithmic(measure) : Axes.linear(measure);
    if (!wide && least > 0) {
      // A nearly flat risk should look flat.
      risk.setAutoRangeMinimumSize(0.1 * least);
    }
    Curves curves = new Curves(linear ? Axes.linear("ε") : Axes.logarithmic("ε"), risk);
    int quorums = grid.risks().size();
    for (int q = 0; q < quorums; q++) {
      String name = (q == 0 ? "quorum " : "") + (q + 1);
      curves.line(name, Chart.shade(q, quorums), epsilons, unboxed(grid.risks().get(q)));
    }
    int nearest =
        IntStream.range(0, epsilons.length)
            .boxed()
            .min(Comparator.comparingDouble(e -> Math.abs(epsilons[e] - grid.epsilon())))
            .orElseThrow();
    double[] chosenRisk = {grid.risks().get(grid.quorum() - 1).get(nearest)};
    curves.dots("chosen", Chart.INK, 9, new double[] {grid.epsilon()}, chosenRisk);
    return new Figure(
        "Risk against ε: " + estimator.name(),
        "On the first fold's training rows. Chosen: ε = %s and a quorum of %s, with consensus on %s."
            .formatted(
                Numbers.significant(grid.epsilon(), 3),
                grid.quorum(),
                grid.residuals() ? "residuals" : "labels"),
        curves.png());
  }

  private List<Figure> dependences() {
    Dependence dependence =
        new Dependence(
            Trial.testable(evaluation.folds().get(0).training(), List.of(ours, papers), bad -> {}));

    List<Figure> figures = new ArrayList<>();
    for (String feature : dependence.strongest(ours, 4)) {
      double[] grid = dependence.grid(feature);
      ValueAxis values = Axes.linear(StringUtils.abbreviate(feature, 60));
      Curves curves = new Curves(values, Axes.linear("mean prediction"));
      add(curves, Contender.PAPER, grid, dependence.curve(papers, feature));

      add(curves, Contender.DEFAULT, grid, dependence.curve(ours, feature));
      figures.add(
          new Figure(
              "Dependence on " + feature,
              "The first fold's models on a sample of rows, with this feature set to each value."
                  + " The paper's sinks toward 0 where such rows have no neighbors.",
              curves.png()));
    }
    return figures;
  }

  private static void add(Curves curves, Contender estimator, double[] x, double[] y) {
    curves.line(estimator.name(), color(estimator), x, y);
  }

  private static Color color(Contender estimator) {
    return switch (estimator.group()) {
      case COBRA -> estimator.equals(Contender.PAPER) ? Chart.PAPER : Chart.OURS;
      case RIVAL -> Chart.RIVAL;
      default -> Chart.OTHER;
    };
  }

  private static double[] unboxed(List<Double> numbers) {
    return numbers.stream().mapToDouble(Double::doubleValue).toArray();
  }
}
