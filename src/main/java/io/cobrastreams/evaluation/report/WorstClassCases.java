package io.cobrastreams.evaluation.report;

import static io.cobrastreams.evaluation.report.WorstCases.LINES;
import static io.cobrastreams.evaluation.report.WorstCases.worstFirst;

import io.cobrastreams.evaluation.ClassEvaluation;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.evaluation.Times;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.Observation;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Where a backtest of classes went most wrong: its worst entities, and its worst single rows. */
final class WorstClassCases {
  private static final int LONGEST_CLASS = 40;

  private final List<Entity> entities;
  private final ZoneId zone;

  private record TestedRow(Observation place, JudgedClass ours, JudgedClass baseRate) {}

  /** One entity's rows, and the log losses on them. */
  private record Entity(List<TestedRow> rows, double loss, double baseLoss) {
    static Entity of(List<TestedRow> rows) {
      return new Entity(
          rows, mean(rows, row -> row.ours.logLoss()), mean(rows, row -> row.baseRate.logLoss()));
    }

    boolean loses() {
      return rows.size() >= WorstCases.ROWS_FOR_A_RATIO && loss > baseLoss;
    }

    /** Unlike a ratio, this is small for an entity with few rows, or with no rare class. */
    double lossBeyondBaseRate() {
      return rows.size() * (loss - baseLoss);
    }
  }

  WorstClassCases(ClassEvaluation backtest) {
    zone = backtest.settings().timeline().orElseThrow().zone();
    List<JudgedClass> ours = backtest.rows();
    List<JudgedClass> baseRate = backtest.baseRateRows();
    entities =
        IntStream.range(0, ours.size())
            .mapToObj(
                row -> new TestedRow(backtest.tested().get(row), ours.get(row), baseRate.get(row)))
            .collect(
                Collectors.groupingBy(row -> row.place.entity(), TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .map(Entity::of)
            .sorted(worstFirst(Entity::lossBeyondBaseRate))
            .toList();
  }

  void addTo(Page page) {
    if (entities.size() > 1) {
      long losers = entities.stream().filter(Entity::loses).count();
      page.heading("The worst entities")
          .notes(
              List.of(
                  "Those that lose most to the base rate, over all their rows, come first. COBRA is worse than the base rate on %s of %s entities."
                      .formatted(
                          losers == 0 ? "none" : Numbers.fixed((double) losers, 0),
                          Numbers.fixed(entities.size(), 0))))
          .table(
              new Table(
                  List.of("Entity", "Rows", "Log loss", "Base rate's", "Ratio", "Accuracy"),
                  List.of(entities.stream().limit(LINES).map(WorstClassCases::line).toList())));
    }
    page.heading("The worst misses").table(misses());
  }

  private static List<String> line(Entity entity) {
    return List.of(
        WorstCases.nameOf(entity.rows.get(0).place.writtenEntity()),
        Numbers.fixed(entity.rows.size(), 0),
        Numbers.significant(entity.loss, 4),
        Numbers.significant(entity.baseLoss, 4),
        Numbers.fixed(entity.loss / entity.baseLoss, 2) + (entity.loses() ? " worse" : ""),
        Numbers.percent(mean(entity.rows, row -> row.ours.correct() ? 1 : 0)));
  }

  /** Returns the rows whose true class was thought least likely, and few of any one entity. */
  private Table misses() {
    Comparator<TestedRow> unlikeliestFirst = worstFirst(row -> row.ours.logLoss());
    int ofOneEntity = entities.size() > 1 ? WorstCases.MISSES_OF_ONE_ENTITY : LINES;
    return new Table(
        List.of("Row", "True", "Its probability", "Predicted"),
        List.of(
            entities.stream()
                .flatMap(entity -> entity.rows.stream().sorted(unlikeliestFirst).limit(ofOneEntity))
                .sorted(unlikeliestFirst)
                .limit(LINES)
                .map(this::miss)
                .toList()));
  }

  private List<String> miss(TestedRow row) {
    String whose = entities.size() > 1 ? WorstCases.nameOf(row.place.writtenEntity()) + ", " : "";
    return List.of(
        whose + Times.moment(row.place.time(), zone),
        Wording.printable(row.ours.truth(), LONGEST_CLASS),
        Numbers.significant(row.ours.said().probability(row.ours.truth()), 3),
        Wording.printable(row.ours.said().predicted(), LONGEST_CLASS));
  }

  private static double mean(List<TestedRow> rows, ToDoubleFunction<TestedRow> figure) {
    return rows.stream().mapToDouble(figure).average().orElseThrow();
  }
}
