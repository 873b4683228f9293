package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.Contender;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.paper.CutStudy;
import io.cobrastreams.evaluation.paper.CutStudy.CutError;
import io.cobrastreams.evaluation.paper.Experiment;
import io.cobrastreams.evaluation.paper.Replications;
import io.cobrastreams.evaluation.paper.Reproduction;
import io.cobrastreams.evaluation.report.Page.Fact;
import io.cobrastreams.evaluation.report.Page.Figure;
import io.cobrastreams.feature.Wording;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Draws a reproduction of the paper as one page. */
public final class ReproductionReport {
  private static final String MEASURE = "mean squared error";

  private ReproductionReport() {}

  /** Returns the page. */
  public static String html(Reproduction reproduction) {
    Page page = new Page("cobra reproduce", "The paper's experiments", reproduction.method());
    if (!reproduction.comparable().isEmpty()) {
      page.facts(
          List.of(
              fact(reproduction, "the paper preset's", Replications::paper),
              fact(reproduction, "the default's", Replications::ours),
              fact(reproduction, "Super Learner's", Replications::superLearner)));
    }
    page.heading("Published errors beside ours").table(reproduction.table());
    page.notes(reproduction.notes());
    reproduction.ewaTable().ifPresent(table -> page.heading(Reproduction.EWA_TITLE).table(table));
    reproduction
        .cutStudy()
        .ifPresent(
            study ->
                page.heading(reproduction.cutsTitle())
                    .table(study.table())
                    .figures(List.of(riskAgainstCut(study), combinedCuts(study))));
    return page.heading("Errors over the replications")
        .notes(List.of(Boxes.LEGEND))
        .figures(reproduction.results().stream().map(ReproductionReport::boxes).toList())
        .html();
  }

  private static Fact fact(
      Reproduction reproduction, String whose, Function<Replications, double[]> errors) {
    double ratio =
        Reproduction.geometricMean(
            reproduction.comparable(), result -> result.ratio(errors.apply(result)));
    return new Fact(Numbers.significant(ratio, 3), whose + " error over the published one");
  }

  private static Figure boxes(Replications result) {
    Experiment experiment = result.experiment();
    String published =
        Double.isNaN(experiment.published())
            ? "Not in the paper."
            : "Published: " + Numbers.fixed(experiment.published(), 4) + ".";
    return new Figure(
        "Model " + experiment.name(),
        Wording.count(experiment.model().size(), "row")
            + ", "
            + Wording.count(experiment.model().dimension(), "feature")
            + ". "
            + published,
        new Boxes(MEASURE)
            .add(Contender.PAPER.name(), Chart.PAPER, result.paper())
            .add("EWA (paper)", Chart.OTHER, result.ewa())
            .add(Contender.DEFAULT.name(), Chart.OURS, result.ours())
            .add(Contender.SUPER_LEARNER.name(), Chart.RIVAL, result.superLearner())
            .png());
  }

  private static Figure riskAgainstCut(CutStudy study) {
    Map<Double, Double> byTenth =
        study.cuts().stream()
            .collect(
                Collectors.groupingBy(
                    cut -> (Math.floor(10 * cut.share()) + 0.5) / 10,
                    TreeMap::new,
                    Collectors.averagingDouble(CutError::error)));
    return new Figure(
        "Risk against the cut",
        "The machines are fitted on k of the n rows. The paper finds the best k near 3n/4.",
        new Curves(Axes.linear("k / n"), Axes.linear(MEASURE))
            .dots(
                "one cut",
                Chart.fade(Chart.PAPER, 130),
                6,
                study.cuts().stream().mapToDouble(CutError::share).toArray(),
                study.cuts().stream().mapToDouble(CutError::error).toArray())
            .line(
                "mean in each tenth",
                Chart.INK,
                byTenth.keySet().stream().mapToDouble(Double::doubleValue).toArray(),
                byTenth.values().stream().mapToDouble(Double::doubleValue).toArray())
            .png());
  }

  private static Figure combinedCuts(CutStudy study) {
    return new Figure(
        "One cut against many",
        Boxes.LEGEND,
        new Boxes(MEASURE)
            .add(
                "one cut",
                Chart.PAPER,
                study.cuts().stream().mapToDouble(CutError::error).toArray())
            .add("their mean", Chart.RIVAL, study.ofMean())
            .add("their median", Chart.RIVAL, study.ofMedian())
            .png(Chart.HEIGHT));
  }
}
