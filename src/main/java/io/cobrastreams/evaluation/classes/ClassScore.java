package io.cobrastreams.evaluation.classes;

import io.cobrastreams.feature.Classes;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * How some predicted classes fared. Of two classes, the rarer is the one to be found. Of more, each
 * is ranked against the rest and the figures are their means. What cannot be told is NaN.
 *
 * @param baseAccuracy the commonest class's share, which is the accuracy of a blind guess
 * @param baseRate the average precision of a blind guess
 * @param coverage the share of true classes that were among the candidates
 * @param candidates their mean number
 */
public record ClassScore(
    double logLoss,
    double accuracy,
    double baseAccuracy,
    double auc,
    double averagePrecision,
    double baseRate,
    double calibrationError,
    double coverage,
    double candidates) {

  /** Scores at least one row. */
  public static ClassScore of(List<JudgedClass> rows) {
    List<String> classes = commonestFirst(rows);
    List<Ranking> rankings =
        sought(classes).stream().map(name -> Ranking.ofClass(rows, name)).toList();
    return new ClassScore(
        mean(rows, JudgedClass::logLoss),
        mean(rows, row -> row.correct() ? 1 : 0),
        Ranking.ofClass(rows, classes.get(0)).baseRate(),
        mean(rankings, Ranking::auc),
        mean(rankings, Ranking::averagePrecision),
        mean(rankings, Ranking::baseRate),
        calibration(rows).calibrationError(),
        mean(rows, row -> row.covered() ? 1 : 0),
        mean(rows, row -> row.said().candidates().size()));
  }

  /** Returns this score for answers that do not tell one row from another. */
  public ClassScore unranked() {
    return new ClassScore(
        logLoss,
        accuracy,
        baseAccuracy,
        Double.isNaN(auc) ? auc : 0.5,
        baseRate,
        baseRate,
        calibrationError,
        coverage,
        candidates);
  }

  /** Returns the classes that the rows truly have. */
  public static List<String> commonestFirst(List<JudgedClass> rows) {
    Map<String, List<JudgedClass>> byClass =
        rows.stream().collect(Collectors.groupingBy(row -> Classes.key(row.truth())));
    return byClass.values().stream()
        .sorted(
            Comparator.<List<JudgedClass>>comparingInt(ofClass -> -ofClass.size())
                .thenComparing(ofClass -> ofClass.get(0).truth()))
        .map(ofClass -> ofClass.get(0).truth())
        .toList();
  }

  /**
   * Returns the ranking by which calibration is judged: of the rarer of two, or of the likeliest.
   */
  public static Ranking calibration(List<JudgedClass> rows) {
    List<String> classes = commonestFirst(rows);
    return classes.size() == 2 ? Ranking.ofClass(rows, classes.get(1)) : Ranking.ofPredicted(rows);
  }

  /** Returns those of the classes, given commonest first, that are ranked against the rest. */
  public static List<String> sought(List<String> classes) {
    return classes.size() > 2 ? classes : classes.subList(1, classes.size());
  }

  private static <T> double mean(List<T> all, ToDoubleFunction<T> figure) {
    return all.stream().mapToDouble(figure).average().orElse(Double.NaN);
  }
}
