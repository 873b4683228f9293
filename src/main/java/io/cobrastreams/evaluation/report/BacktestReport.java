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
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.Observation;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jfree.chart.axis.ValueAxis;

/** Draws a backtest as one page: predictions, errors and coverage over time. */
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

  private BacktestReport(BacktestResult result) {
    this.result = result;
    scores = result.scores();
    ours = scores.ours();
    tested = result.tested();
    points = Math.max(2, Math.min(MOST_POINTS, tested.size() / LEAST_ROWS_OF_A_POINT));
  }

  /** Returns the page. */
  public static String html(BacktestResult result, String source) {
    return new BacktestReport(result).page(source).html();
  }

  private Page page(String source) {
    String title = "Predicting " + result.settings().label();
    Page page = new Page("cobra evaluate --time", title, source + ": " + result.scope());
    page.facts(facts()).heading("Predicted and true").notes(List.of(result.protocol()));
    page.notes(result.allWarnings()).figures(predictedAndTrue());
    page.heading("Error and coverage over time").figures(List.of(errors(), coverage()));
    page.table(result.overTime()).notes(List.of(result.verdict()));
    page.heading("Error over the whole period").table(result.table());
    page.notes(
        List.of("The blend alone is COBRA before its consensus step. Times are for one fit."));
    return page.importance(result.firstModel());
  }

  private List<Fact> facts() {
    Contender naive = result.bestNaive();
    return List.of(
        new Fact(Numbers.significant(Math.sqrt(ours.meanSquaredError()), 4), "COBRA's RMSE"),
        new Fact(scores.ratioTo(naive), "times the MSE of the " + naive.name()),
        new Fact(scores.ratioTo(Contender.BLEND), "times the MSE of the blend alone"),
        new Fact(Numbers.percent(ours.coverage()), "of labels in their interval"));
  }

  private List<Figure> predictedAndTrue() {
    List<Figure> figures = new ArrayList<>(List.of(overview()));
    IntStream.range(0, tested.size())
        .boxed()
        .collect(
            Collectors.groupingBy(
                row -> tested.get(row).entity(), TreeMap::new, Collectors.toList()))
        .entrySet()
        .stream()
        .sorted(Map.Entry.comparingByValue(Comparator.comparingInt(rows -> -rows.size())))
        .limit(CLOSE_UPS)
        .forEach(entity -> figures.add(closeUp(entity.getKey(), entity.getValue())));
    return figures;
  }

  private Figure overview() {
    int parts = POINTS_OF_THE_OVERVIEW;
    double[] times = times(parts);
    return new Figure(
        "The whole period",
        "Each point is the mean of about " + Wording.count(rowsIn(parts), "row") + ".",
        overTime(Axes.linear(labelName()))
            .line("true", Chart.INK, times, curve(ours, parts, part -> mean(part, Guess::label)))
            .line(
                "predicted",
                Chart.OURS,
                times,
                curve(ours, parts, part -> mean(part, Guess::value)))
            .png());
  }

  private Figure closeUp(String entity, List<Integer> all) {
    List<Integer> rows = all.subList(Math.max(0, all.size() - ROWS_OF_A_CLOSE_UP), all.size());
    double[] times = rows.stream().mapToDouble(row -> tested.get(row).time()).toArray();
    return new Figure(
        entity.isEmpty()
            ? "The newest rows"
            : "The newest rows of " + Wording.printable(entity, 40),
        Wording.count(rows.size(), "row") + ". The band is the interval.",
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

  private double[] pick(List<Integer> rows, ToDoubleFunction<Guess> number) {
    double[] all = ours.each(number);
    return rows.stream().mapToDouble(row -> all[row]).toArray();
  }

  private static double[] curve(Tally tally, int parts, ToDoubleFunction<Tally> number) {
    return tally.parts(parts).stream().mapToDouble(number).toArray();
  }

  private static double mean(Tally tally, ToDoubleFunction<Guess> number) {
    return Statistics.mean(tally.each(number));
  }
}
