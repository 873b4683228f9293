package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.ForecastScore;
import io.cobrastreams.evaluation.HorizonResult;
import io.cobrastreams.evaluation.HorizonResult.EntityResult;
import io.cobrastreams.evaluation.report.Page.Figure;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.Observation;
import io.cobrastreams.model.Prediction;
import java.util.List;
import java.util.stream.IntStream;

/** The page of a backtest of forecasts. */
public final class HorizonReport {
  private static final int FANS_OF_A_KIND = 4;

  /** Each is the lower end of a band. They lie over each other, so the inner ones are darker. */
  private static final double[] LEVELS = {0.05, 0.1, 0.25};

  private final HorizonResult result;

  private HorizonReport(HorizonResult result) {
    this.result = result;
  }

  /** Returns the page for the rows of a named source. */
  public static String html(HorizonResult result, String source) {
    HorizonReport report = new HorizonReport(result);
    Page page =
        new Page(
                "cobra evaluate " + source,
                "Forecasting " + result.settings().label(),
                result.verdict())
            .notes(result.allWarnings());
    if (result.entities() > 1) {
      page.heading("The entities that do worst against the naive forecast")
          .table(result.entityTable())
          .figures(report.fans(result.worst()));
    }
    return page.heading(result.entities() > 1 ? "The largest entities" : "The last forecast")
        .figures(report.fans(result.largest()))
        .heading("Errors")
        .notes(List.of("Tested " + result.scope() + ". " + result.protocol()))
        .table(result.table())
        .table(result.stepTable())
        .figures(List.of(report.byStep()))
        .importance(result.firstModel())
        .html();
  }

  private List<Figure> fans(List<EntityResult> entities) {
    return entities.stream().limit(FANS_OF_A_KIND).map(this::fan).toList();
  }

  private Figure fan(EntityResult entity) {
    double[] times = entity.last().times().stream().mapToDouble(time -> time).toArray();
    Curves curves =
        new Curves(
            Axes.time(result.settings().timeline().orElseThrow().zone()),
            Axes.linear(Wording.printable(result.settings().label(), 40)));
    for (double level : LEVELS) {
      curves.band(Chart.OURS, times, quantile(entity, level), quantile(entity, 1 - level));
    }
    curves
        .line(
            "forecast",
            Chart.OURS,
            times,
            entity.last().predictions().stream().mapToDouble(Prediction::value).toArray())
        .line(
            "true",
            Chart.INK,
            entity.labels().stream().mapToDouble(Observation::time).toArray(),
            entity.labels().stream().mapToDouble(Observation::label).toArray());
    return new Figure(
        entity.name().isEmpty() ? "The series" : Wording.printable(entity.name(), 40),
        "The bands should hold 50%, 80% and 90% of the labels.",
        curves.png());
  }

  private static double[] quantile(EntityResult entity, double level) {
    return entity.last().predictions().stream()
        .mapToDouble(step -> step.distribution().orElseThrow().local().applyAsDouble(level))
        .toArray();
  }

  private Figure byStep() {
    double[] steps = IntStream.rangeClosed(1, result.byStep().size()).asDoubleStream().toArray();
    return new Figure(
        "Error by step",
        "Lower is better.",
        new Curves(Axes.linear("steps ahead"), Axes.fromZero("MASE"))
            .line(
                HorizonResult.NAIVE.name(),
                Chart.PAPER,
                steps,
                result.naiveByStep().stream().mapToDouble(ForecastScore::mase).toArray())
            .line(
                "COBRA",
                Chart.OURS,
                steps,
                result.byStep().stream().mapToDouble(ForecastScore::mase).toArray())
            .png());
  }
}
