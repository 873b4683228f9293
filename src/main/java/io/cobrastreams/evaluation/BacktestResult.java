package io.cobrastreams.evaluation;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.consensus.Standing;
import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.TrainingSettings;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * What a backtest found.
 *
 * @param tested the rows that were scored, in the order of every contender's guesses
 */
public record BacktestResult(
    TrainingSettings settings, CobraModel firstModel, List<Observation> tested, Scoreboard scores)
    implements Comparison {
  private static final int EIGHTHS = 8;

  @Override
  public List<String> warnings() {
    return scores.untested.warnings();
  }

  /** Returns the warnings, after the first model's own. */
  public List<String> allWarnings() {
    return scores.untested.warningsAfter(firstModel.report(), "fit");
  }

  @Override
  public String text() {
    return Summaries.text(
        settings,
        scope(),
        List.of(table(), overTime()),
        verdict() + Summaries.sentences(scores.standings()) + " " + protocol());
  }

  @Override
  public String json() {
    ObjectNode root = Summaries.json(settings, scores).put("bestNaive", bestNaive().name());
    scores.untested.describeSampleIn(root);
    ArrayNode eighths = root.putArray("eighths");
    for (List<Observation> rows : Statistics.divide(tested, EIGHTHS)) {
      int place = eighths.size();
      ObjectNode eighth = eighths.addObject().put("rows", rows.size());
      eighth.put("from", Instant.ofEpochMilli(rows.get(0).time()).toString());
      eighth.put("to", Instant.ofEpochMilli(rows.get(rows.size() - 1).time()).toString());
      ObjectNode errors =
          Summaries.putInterval(eighth, eighth(scores.ours(), place)).putObject("mse");
      for (Contender contender : scores.contenders()) {
        errors.set(
            contender.name(),
            Summaries.number(eighth(scores.tally(contender), place).meanSquaredError()));
      }
    }
    Arrays.stream(coverageBySize()).forEach(root.putArray("coverageBySize")::add);
    return Summaries.finish(root, allWarnings());
  }

  /** Returns the intervals' coverage in each third of the entities, the smallest first. */
  public double[] coverageBySize() {
    int[] thirds =
        Standing.thirds(
            tested.stream().map(Observation::entity).toList(), scores.ours().each(Guess::label));
    double[] covered =
        scores
            .ours()
            .each(
                guess -> guess.lower() <= guess.label() && guess.label() <= guess.upper() ? 1 : 0);
    return IntStream.range(0, 3)
        .mapToObj(
            third ->
                IntStream.range(0, thirds.length)
                    .filter(row -> thirds[row] == third)
                    .mapToDouble(row -> covered[row])
                    .average())
        .flatMapToDouble(OptionalDouble::stream)
        .toArray();
  }

  public TimeSpec timeline() {
    return settings.timeline().orElseThrow();
  }

  /** Returns the naive forecast that did best, which is known only in hindsight. */
  public Contender bestNaive() {
    return scores.contenders(Group.NAIVE).stream()
        .min(Comparator.comparingDouble(naive -> scores.tally(naive).meanSquaredError()))
        .orElseThrow();
  }

  public String scope() {
    return "%s from %s to %s"
        .formatted(
            scores.untested.count(tested.size()),
            moment(tested.get(0)),
            moment(tested.get(tested.size() - 1)));
  }

  /** Returns each contender's error over the whole period. */
  public Table table() {
    return scores.table(List.of("Estimator", "MSE", "RMSE", "R²", "Fit (s)"), this::line);
  }

  private List<String> line(Contender contender) {
    Tally tally = scores.tally(contender);
    return List.of(
        contender.name(),
        error(tally),
        Numbers.significant(Math.sqrt(tally.meanSquaredError()), 4),
        Numbers.fixed(tally.explained(), 3),
        Numbers.fixed(tally.secondsPerFit(), 2));
  }

  /** Returns the errors and the coverage in each eighth of the rows, and in all. */
  public Table overTime() {
    Contender naive = bestNaive();
    List<List<Observation>> eighths = Statistics.divide(tested, EIGHTHS);
    List<List<String>> lines =
        IntStream.range(0, eighths.size())
            .mapToObj(
                place ->
                    periodLine(
                        moment(eighths.get(place).get(0)), whole -> eighth(whole, place), naive))
            .toList();
    return new Table(
        List.of("MSE from", "COBRA", Contender.BLEND.name(), naive.name(), "Coverage", "Width"),
        List.of(lines, List.of(periodLine("all", whole -> whole, naive))));
  }

  private List<String> periodLine(String period, UnaryOperator<Tally> part, Contender naive) {
    Tally ours = part.apply(scores.ours());
    return List.of(
        period,
        error(ours),
        error(part.apply(scores.tally(Contender.BLEND))),
        error(part.apply(scores.tally(naive))),
        Numbers.percent(ours.coverage()),
        Numbers.significant(ours.width(), 4));
  }

  public String verdict() {
    Contender naive = bestNaive();
    String comparison =
        scores.tally(naive).meanSquaredError() == 0
            ? "The %s makes no error on these rows.".formatted(naive.name())
            : "COBRA's RMSE is %s times that of the best naive forecast, the %s."
                .formatted(scores.ratioTo(naive), naive.name());
    return "%s Its intervals aim to cover %s, and cover %s."
        .formatted(
            comparison,
            Numbers.percent(settings.coverage()),
            Numbers.percent(scores.ours().coverage()));
  }

  public String protocol() {
    int fits = scores.ours().folds();
    return "The later half of the rows was tested in %s, with a new fit before each. A prediction used only labels %s."
        .formatted(
            Wording.count(fits, "block"),
            timeline().delay().isZero()
                ? "of earlier times"
                : "at least " + Spans.spell(timeline().delay().toMillis()) + " old");
  }

  private static Tally eighth(Tally whole, int place) {
    return whole.parts(EIGHTHS).get(place);
  }

  private String moment(Observation row) {
    return Times.moment(row.time(), timeline().zone());
  }

  private static String error(Tally tally) {
    return Numbers.significant(tally.meanSquaredError(), 4);
  }
}
