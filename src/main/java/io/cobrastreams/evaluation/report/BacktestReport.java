package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.BacktestResult;
import io.cobrastreams.evaluation.Contender;
import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Scoreboard;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.evaluation.Tally;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.evaluation.report.Page.Fact;
import io.cobrastreams.evaluation.report.Page.Figure;
import io.cobrastreams.evaluation.report.WorstCases.Entity;
import io.cobrastreams.evaluation.report.WorstCases.TestedRow;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.Observation;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jfree.chart.axis.ValueAxis;

/** Draws a backtest as one page: the verdict, the worst cases, and errors over time. */
public final class BacktestReport {
  private static final int POINTS_OF_THE_OVERVIEW = 100;
  private static final int ROWS_OF_A_CLOSE_UP = 120;
  private static final int CLOSE_UPS = 3;

  /** With fewer rows to a point, a curve of errors or coverage would show mostly chance. */
  private static final int LEAST_ROWS_OF_A_POINT = 100;

  private static final int MOST_POINTS = 24;
  private static final List<Color> NAIVE = List.of(Chart.OTHER, Chart.RIVAL, Chart.PAPER);

  private final BacktestResult result;
  private final Scoreboard scores;
  private final Tally ours;
  private final List<Observation> tested;
  private final int points;
  private final WorstCases worst;

  private BacktestReport(BacktestResult result) {
    this.result = result;
    scores = result.scores();
    ours = scores.ours();
    tested = result.tested();
    worst = new WorstCases(result);
    points = Math.max(2, Math.min(MOST_POINTS, tested.size() / LEAST_ROWS_OF_A_POINT));
  }

  /** Returns the page. */
  public static String html(BacktestResult result, String source) {
    return new BacktestReport(result).page(source).html();
  }

  private Page page(String source) {
    String title = "Predicting " + result.settings().label();
    Page page = new Page("cobra evaluate --time", title, source + ": " + result.scope());
    Contender naive = result.bestNaive();
    Verdict verdict =
        Verdict.ofRmse("the best naive forecast (" + naive.name() + ")", ours, scores.tally(naive));
    page.verdict(verdict).notes(result.allWarnings()).facts(facts(verdict));
    if (hasEntities()) {
      addEntities(page);
    }
    page.heading("The worst misses").table(worst.misses());
    page.heading("Predicted and true")
        .notes(List.of(result.protocol()))
        .figures(predictedAndTrue());
    page.heading("Error and coverage over time").figures(List.of(errors(), coverage()));
    page.table(result.overTime());
    page.heading("Error over the whole period").table(result.table());
    page.notes(
        List.of("The blend alone is COBRA before its consensus step. Times are for one fit."));
    return page.importance(result.firstModel());
  }

  private List<Fact> facts(Verdict againstNaive) {
    return List.of(
        new Fact(Numbers.significant(againstNaive.ours(), 4), "COBRA's RMSE", againstNaive.bad()),
        againstNaive.fact(),
        Verdict.ofRmse("the blend alone", ours, scores.tally(Contender.BLEND)).fact(),
        Fact.ofCoverage(
            ours.coverage(), result.settings().coverage(), "of labels in their interval"));
  }

  private boolean hasEntities() {
    return worst.largestErrorFirst().size() > 1;
  }

  private void addEntities(Page page) {
    List<Entity> losers = worst.losers();
    String standing =
        "The largest errors come first. COBRA is worse than the naive forecast on %s of %s entities."
            .formatted(
                losers.isEmpty() ? "none" : Numbers.fixed(losers.size(), 0),
                Numbers.fixed(worst.largestErrorFirst().size(), 0));
    page.heading("The worst entities")
        .notes(List.of(standing))
        .table(WorstCases.table(worst.largestErrorFirst()));
    if (worst.exceedsATable() && !losers.isEmpty()) {
      page.notes(List.of("These do worst against the naive forecast."))
          .table(WorstCases.table(losers));
    }
  }

  private List<Figure> predictedAndTrue() {
    Entity first = worst.largestErrorFirst().get(0);
    List<Figure> figures = new ArrayList<>(List.of(overview(first)));
    if (hasEntities()) {
      worst
          .closeUps(CLOSE_UPS)
          .forEach((entity, reason) -> figures.add(aroundWorstMiss(entity, reason)));
    } else {
      figures.add(closeUp("The newest rows", "", first.rows(), first.rows().size()));
    }
    return figures;
  }

  /** Draws one entity: a mean across several would rise and fall with which of them a point has. */
  private Figure overview(Entity entity) {
    List<List<TestedRow>> parts = Statistics.divide(entity.rows(), POINTS_OF_THE_OVERVIEW);
    double[] times = parts.stream().mapToDouble(part -> part.get(part.size() / 2).time()).toArray();
    return new Figure(
        "The whole period" + (hasEntities() ? " of " + entity.name() : ""),
        "Each point is the mean of about "
            + Wording.count(Math.round((double) entity.rows().size() / parts.size()), "row")
            + ".",
        overTime(Axes.linear(labelName()))
            .line("true", Chart.INK, times, means(parts, Guess::label))
            .line("predicted", Chart.OURS, times, means(parts, Guess::value))
            .png());
  }

  private Figure aroundWorstMiss(Entity entity, String reason) {
    List<TestedRow> rows = entity.rows();
    int miss =
        rows.indexOf(Collections.max(rows, Comparator.comparingDouble(row -> row.ours().error())));
    int end = Math.min(rows.size(), Math.max(ROWS_OF_A_CLOSE_UP, miss + ROWS_OF_A_CLOSE_UP / 2));
    return closeUp("Around the worst miss of " + entity.name(), reason + " ", rows, end);
  }

  private Figure closeUp(String title, String remark, List<TestedRow> all, int end) {
    List<TestedRow> rows = all.subList(Math.max(0, end - ROWS_OF_A_CLOSE_UP), end);
    double[] times = rows.stream().mapToDouble(TestedRow::time).toArray();
    return new Figure(
        title,
        remark + Wording.count(rows.size(), "row") + ". The band is the interval.",
        overTime(Axes.linear(labelName()))
            .band(Chart.OURS, times, pick(rows, Guess::lower), pick(rows, Guess::upper))
            .line("predicted", Chart.OURS, times, pick(rows, Guess::value))
            .dots("true", Chart.INK, 4, times, pick(rows, Guess::label))
            .png());
  }

  private Figure errors() {
    Curves curves = overTime(Axes.fromZero("root mean squared error"));
    ToDoubleFunction<Tally> error = part -> Math.sqrt(part.meanSquaredError());
    List<Contender> naive = scores.contenders(Group.NAIVE);
    for (int i = 0; i < Math.min(naive.size(), NAIVE.size()); i++) {
      Tally tally = scores.tally(naive.get(i));
      curves.line(naive.get(i).name(), NAIVE.get(i), times(points), curve(tally, points, error));
    }
    return new Figure(
        "Error beside the naive forecasts",
        "Each point stands for about " + Wording.count(rowsIn(points), "row") + ".",
        curves.line("COBRA", Chart.OURS, times(points), curve(ours, points, error)).png());
  }

  private Figure coverage() {
    double[] times = times(points);
    double[] covered = curve(ours, points, part -> 100 * part.coverage());
    double aim = 100 * result.settings().coverage();
    ValueAxis share = Axes.linear("labels in their interval (%)");
    share.setRange(Math.max(0, Math.min(aim - 30, Statistics.quantile(covered, 0) - 5)), 101);
    return new Figure(
        "Coverage",
        "Chance alone moves a point by about %s points, and by more where errors come in runs."
            .formatted(Numbers.fixed(Math.sqrt(aim * (100 - aim) / rowsIn(points)), 1)),
        overTime(share)
            .line("aim", Chart.OTHER, times, Arrays.stream(times).map(time -> aim).toArray())
            .line("covered", Chart.OURS, times, covered)
            .png());
  }

  private Curves overTime(ValueAxis vertical) {
    return new Curves(Axes.time(result.timeline().zone()), vertical);
  }

  private String labelName() {
    return Wording.printable(result.settings().label(), 40);
  }

  private long rowsIn(int parts) {
    return Math.max(1, Math.round((double) tested.size() / parts));
  }

  private double[] times(int parts) {
    return Statistics.divide(tested, parts).stream()
        .mapToDouble(rows -> rows.get(rows.size() / 2).time())
        .toArray();
  }

  private static double[] pick(List<TestedRow> rows, ToDoubleFunction<Guess> number) {
    return rows.stream().map(TestedRow::ours).mapToDouble(number).toArray();
  }

  private static double[] curve(Tally tally, int parts, ToDoubleFunction<Tally> number) {
    return tally.parts(parts).stream().mapToDouble(number).toArray();
  }

  private static double[] means(List<List<TestedRow>> parts, ToDoubleFunction<Guess> number) {
    return parts.stream().mapToDouble(part -> Statistics.mean(pick(part, number))).toArray();
  }
}
