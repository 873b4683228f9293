package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.BacktestResult;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.evaluation.Times;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.Observation;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Where a backtest went most wrong: its worst entities, and its worst single rows. */
final class WorstCases {
  static final int LINES = 10;
  static final int MISSES_OF_ONE_ENTITY = 3;
  private static final int LONGEST_NAME = 40;

  /** On fewer rows, the worst ratio of many entities is only the unluckiest. */
  static final int ROWS_FOR_A_RATIO = 5;

  /** A tested row, COBRA's guess, and the best naive forecast's. */
  record TestedRow(String entity, long time, Guess ours, Guess naive) {}

  /** One entity's rows in order of time, and the RMSEs on them. */
  record Entity(String name, List<TestedRow> rows, double error, double naiveError, double size) {
    static Entity of(List<TestedRow> rows) {
      return new Entity(
          nameOf(rows.get(0)),
          rows,
          rootMeanSquare(rows, row -> row.ours.error()),
          rootMeanSquare(rows, row -> row.naive.error()),
          rootMeanSquare(rows, row -> row.ours.label()));
    }

    double againstNaive() {
      return error == naiveError ? 1 : error / naiveError;
    }

    boolean losesToNaive() {
      return rows.size() >= ROWS_FOR_A_RATIO && againstNaive() > 1;
    }
  }

  private final List<Entity> largestErrorFirst;
  private final ZoneId zone;

  WorstCases(BacktestResult result) {
    zone = result.timeline().zone();
    List<Guess> ours = result.scores().ours().guesses();
    List<Guess> naive = result.scores().tally(result.bestNaive()).guesses();
    List<TestedRow> rows = new ArrayList<>();
    for (Observation row : result.tested()) {
      rows.add(
          new TestedRow(row.entity(), row.time(), ours.get(rows.size()), naive.get(rows.size())));
    }
    largestErrorFirst =
        rows.stream()
            .collect(Collectors.groupingBy(TestedRow::entity, TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .map(Entity::of)
            .sorted(worstFirst(Entity::error))
            .toList();
  }

  List<Entity> largestErrorFirst() {
    return largestErrorFirst;
  }

  /** Returns those on which the naive forecast did better, the worst first. */
  List<Entity> losers() {
    return largestErrorFirst.stream()
        .filter(Entity::losesToNaive)
        .sorted(worstFirst(Entity::againstNaive))
        .toList();
  }

  /**
   * Returns the worst in each sense, with that sense. One order alone would show only the large.
   */
  Map<Entity, String> closeUps(int count) {
    Map<Entity, String> reasons = new LinkedHashMap<>();
    reasons.put(largestErrorFirst.get(0), "It has the largest error.");
    losers().stream()
        .limit(1)
        .forEach(
            entity -> reasons.putIfAbsent(entity, "It does worst against the naive forecast."));
    largestErrorFirst.stream()
        .filter(entity -> entity.size > 0)
        .min(worstFirst(entity -> entity.error / entity.size))
        .ifPresent(entity -> reasons.putIfAbsent(entity, "It has the largest error for its size."));
    largestErrorFirst.stream()
        .takeWhile(entity -> reasons.size() < count)
        .forEach(entity -> reasons.putIfAbsent(entity, "It has the next largest error."));
    return reasons;
  }

  /** Tells whether a table of all entities leaves some out. */
  boolean exceedsATable() {
    return largestErrorFirst.size() > LINES;
  }

  static Table table(List<Entity> entities) {
    return new Table(
        List.of("Entity", "Rows", "RMSE", "Naive RMSE", "Ratio", "Coverage"),
        List.of(entities.stream().limit(LINES).map(WorstCases::line).toList()));
  }

  private static List<String> line(Entity entity) {
    return List.of(
        entity.name,
        Numbers.fixed(entity.rows.size(), 0),
        spell(entity.error),
        spell(entity.naiveError),
        (Numbers.fixed(entity.againstNaive(), 2) + (entity.losesToNaive() ? " worse" : "")),
        Numbers.percent(
            (double)
                    entity.rows.stream()
                        .filter(
                            row ->
                                row.ours.lower() <= row.ours.label()
                                    && row.ours.label() <= row.ours.upper())
                        .count()
                / entity.rows.size()));
  }

  /** Returns the rows with the largest errors. No entity takes all the lines from the others. */
  Table misses() {
    boolean several = largestErrorFirst.size() > 1;
    Comparator<TestedRow> largestFirst = worstFirst(row -> row.ours.error());
    List<List<String>> lines =
        largestErrorFirst.stream()
            .flatMap(
                entity ->
                    entity.rows.stream()
                        .sorted(largestFirst)
                        .limit(several ? MISSES_OF_ONE_ENTITY : LINES))
            .sorted(largestFirst)
            .limit(LINES)
            .map(
                row ->
                    List.of(
                        (several ? nameOf(row) + ", " : "") + Times.moment(row.time, zone),
                        spell(row.ours.label()),
                        spell(row.ours.value()),
                        spell(row.ours.lower()),
                        spell(row.ours.upper()),
                        spell(row.naive.value())))
            .toList();
    return new Table(
        List.of("Row", "True", "Predicted", "Lower", "Upper", "Naive"), List.of(lines));
  }

  private static String nameOf(TestedRow row) {
    return nameOf(row.entity);
  }

  static String nameOf(String entity) {
    return entity.isEmpty()
        ? "(none)"
        : Wording.printable(EntityColumns.shown(entity), LONGEST_NAME);
  }

  static <T> Comparator<T> worstFirst(ToDoubleFunction<T> badness) {
    return Comparator.comparingDouble(badness).reversed();
  }

  private static double rootMeanSquare(List<TestedRow> rows, ToDoubleFunction<TestedRow> number) {
    return Math.sqrt(Statistics.meanSquare(rows.stream().mapToDouble(number).toArray()));
  }

  private static String spell(double number) {
    return Numbers.significant(number, 4);
  }
}
