package io.cobrastreams.evaluation;

import static io.cobrastreams.evaluation.Summaries.number;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.Observation;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.serving.Forecaster;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a backtest of forecasts found.
 *
 * @param origins the last time of the fit, and then that of each window
 * @param season in steps
 * @param windows each contender's score in each window
 * @param totals the score of the sums over a horizon
 * @param worst the entities that did worst against the naive forecast, the worst first
 * @param largest those with the largest labels
 */
public record HorizonResult(
    TrainingSettings settings,
    CobraModel firstModel,
    double fitSeconds,
    long[] origins,
    int season,
    long entities,
    Map<Contender, List<ForecastScore>> windows,
    List<ForecastScore> byStep,
    List<ForecastScore> naiveByStep,
    ForecastScore totals,
    List<EntityResult> worst,
    List<EntityResult> largest,
    Untested untested)
    implements Comparison {
  /** COBRA's quantiles, had they come from all residuals and not from the neighbors'. */
  public static final Contender POOLED = new Contender("pooled residuals", Group.COBRA);

  public static final Contender NAIVE = new Contender("seasonal naive", Group.NAIVE);

  private static final int BANDS_OF_STEPS = 8;
  private static final int ENTITIES_SHOWN = 5;

  /** A MASE that is this many times a machine's is more than the median and a mean differ by. */
  private static final double CLEARLY_WORSE = 1.1;

  /**
   * One entity's scores.
   *
   * @param last its forecast in the newest window that it has labels in
   * @param labels its newest, up to the end of that window
   */
  public record EntityResult(
      String name,
      ForecastScore ours,
      ForecastScore naive,
      Forecaster.Path last,
      List<Observation> labels) {
    /** Returns by how much its MASE exceeds the naive forecast's. */
    double againstNaive() {
      double excess = ours.mase() - naive.mase();
      return Double.isNaN(excess) ? Double.NEGATIVE_INFINITY : excess;
    }

    double size() {
      return labels.stream().mapToDouble(label -> Math.abs(label.label())).average().orElse(0);
    }
  }

  /** Returns one figure of a contender, as the mean over the windows. */
  public double of(Contender contender, ToDoubleFunction<ForecastScore> figure) {
    return Statistics.mean(
        Objects.requireNonNull(windows.get(contender)).stream()
            .mapToDouble(figure)
            .filter(Double::isFinite)
            .toArray());
  }

  @Override
  public List<String> warnings() {
    Contender best = bestMachine();
    double ratio = of(Contender.DEFAULT, ForecastScore::mase) / of(best, ForecastScore::mase);
    List<String> all = new ArrayList<>(untested.warnings());
    if (ratio > CLEARLY_WORSE) {
      all.add(
          "COBRA's MASE is %s times that of its best machine, %s. If that holds over more --folds, try --machines %2$s."
              .formatted(Numbers.fixed(ratio, 3), best.name()));
    }
    return all;
  }

  /** Returns the warnings, after the model's own. */
  public List<String> allWarnings() {
    return Stream.concat(
            untested.warningsAfter(firstModel.report(), "fit").stream(), warnings().stream())
        .distinct()
        .toList();
  }

  @Override
  public String text() {
    return Summaries.text(
        settings,
        scope(),
        entities > 1 ? List.of(table(), stepTable(), entityTable()) : List.of(table(), stepTable()),
        verdict() + " " + protocol());
  }

  @Override
  public String json() {
    ObjectNode root = JsonNodeFactory.instance.objectNode().put("label", settings.label());
    root.put("horizon", byStep.size())
        .put("folds", origins.length - 1)
        .put("season", season)
        .put("entities", entities);
    root.put("targetCoverage", settings.coverage()).put("fitSeconds", fitSeconds);
    ArrayNode lines = root.putArray("estimators");
    for (Contender contender : windows.keySet()) {
      ObjectNode line =
          lines
              .addObject()
              .put("name", contender.name())
              .put("kind", contender.group().name().toLowerCase(Locale.ROOT));
      describe(line, figure -> of(contender, figure), contender.group() == Group.COBRA);
    }
    ArrayNode steps = root.putArray("steps");
    for (int step = 0; step < byStep.size(); step++) {
      describe(steps.addObject().put("step", step + 1), byStep.get(step), naiveByStep.get(step));
    }
    ArrayNode named = root.putArray("worstEntities");
    worst.forEach(
        entity ->
            describe(named.addObject().put("entity", entity.name), entity.ours, entity.naive));
    ObjectNode total = root.putObject("total");
    total.set("bias", number(totals.bias()));
    total.set("coverage", number(totals.coverage()));
    return Summaries.finish(root, allWarnings());
  }

  private static void describe(ObjectNode line, ForecastScore ours, ForecastScore naive) {
    describe(line, figure -> figure.applyAsDouble(ours), true);
    line.set("naiveMase", number(naive.mase()));
  }

  private static void describe(
      ObjectNode line,
      ToDoubleFunction<ToDoubleFunction<ForecastScore>> score,
      boolean hasInterval) {
    line.set("mase", number(score.applyAsDouble(ForecastScore::mase)));
    line.set("quantileLoss", number(score.applyAsDouble(ForecastScore::quantileLoss)));
    line.set("bias", number(score.applyAsDouble(ForecastScore::bias)));
    if (hasInterval) {
      line.set("coverage", number(score.applyAsDouble(ForecastScore::coverage)));
      line.set("bandCoverage", number(score.applyAsDouble(ForecastScore::bandCoverage)));
    }
  }

  public String scope() {
    return "%s ahead, for %s, in %s"
        .formatted(
            Wording.count(byStep.size(), "step"),
            entities == 1 ? "one series" : entities + " entities",
            Wording.count(origins.length - 1, "window"));
  }

  public Table table() {
    return new Table(
        List.of("Estimator", "MASE", "Quantile loss", "Bias"),
        Arrays.stream(Group.values())
            .map(
                group ->
                    windows.keySet().stream()
                        .filter(each -> each.group() == group)
                        .map(
                            each ->
                                List.of(
                                    each.name(),
                                    Numbers.fixed(of(each, ForecastScore::mase), 3),
                                    Numbers.significant(of(each, ForecastScore::quantileLoss), 3),
                                    Numbers.percent(of(each, ForecastScore::bias))))
                        .toList())
            .filter(lines -> !lines.isEmpty())
            .toList());
  }

  public Table stepTable() {
    List<List<String>> lines = new ArrayList<>();
    for (List<Integer> band :
        Statistics.divide(IntStream.range(0, byStep.size()).boxed().toList(), BANDS_OF_STEPS)) {
      int from = band.get(0);
      int to = from + band.size();
      lines.add(
          line(
              band.size() == 1 ? Integer.toString(to) : (from + 1) + "-" + to,
              ForecastScore.sum(byStep.subList(from, to)),
              ForecastScore.sum(naiveByStep.subList(from, to))));
    }
    return new Table(headings("Steps"), List.of(lines));
  }

  public Table entityTable() {
    return new Table(
        headings("Worst entities"),
        List.of(
            worst.stream()
                .limit(ENTITIES_SHOWN)
                .map(entity -> line(Wording.printable(entity.name, 30), entity.ours, entity.naive))
                .toList()));
  }

  private static List<String> headings(String first) {
    return List.of(first, "MASE", "Naive", "Quantile loss", "Bias", "Coverage");
  }

  private static List<String> line(String name, ForecastScore ours, ForecastScore naive) {
    return List.of(
        name,
        Numbers.fixed(ours.mase(), 3),
        Numbers.fixed(naive.mase(), 3),
        Numbers.significant(ours.quantileLoss(), 3),
        Numbers.percent(ours.bias()),
        Numbers.percent(ours.coverage()));
  }

  public String verdict() {
    double ratio = of(Contender.DEFAULT, ForecastScore::mase) / of(NAIVE, ForecastScore::mase);
    String comparison =
        Double.isFinite(ratio)
            ? "COBRA is %s than the seasonal naive forecast: its MASE is %s times as large."
                .formatted(ratio < 1 ? "better" : "no better", Numbers.fixed(ratio, 3))
            : "The seasonal naive forecast makes no error on these rows, or they never changed before.";
    return "%s Intervals aim to cover %s, and cover %s of the steps%s."
        .formatted(
            comparison,
            Numbers.percent(settings.coverage()),
            Numbers.percent(of(Contender.DEFAULT, ForecastScore::coverage)),
            totals.steps() == 0
                ? ""
                : " and " + Numbers.percent(totals.coverage()) + " of the totals");
  }

  public String protocol() {
    return "The model was fitted once, before the first window. MASE is the median's error over each entity's mean change in %s. Lower is better."
        .formatted(Wording.count(season, "step"));
  }

  private Contender bestMachine() {
    return windows.keySet().stream()
        .filter(each -> each.group() == Group.MACHINE)
        .min(Comparator.comparingDouble(each -> of(each, ForecastScore::mase)))
        .orElseThrow();
  }
}
