package io.cobrastreams.monitor;

import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.model.Classification;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How some predictions fared against their true values. Errors are root mean squared, or for
 * classes log losses.
 *
 * @param labels the true values that these figures rest on
 * @param conclusive whether they are enough to warn by
 * @param naive the errors of the forecasts that need no model
 * @param againstMachines one for each scale, if they are conclusive
 * @param classes null for numbers
 */
record LiveScore(
    int labels,
    boolean conclusive,
    double error,
    double coverage,
    Map<String, Double> machines,
    Map<String, Double> naive,
    List<MachineComparison> againstMachines,
    @Nullable ClassScore classes) {
  /** The one naive forecast that every model can be compared with. */
  static final String RECENT_MEAN = "recent-mean";

  /** Its like for classes: their shares of the latest true values. */
  static final String BASE_RATE = "base-rate";

  /** On fewer true values, a good model too often loses to a naive forecast by chance. */
  private static final int LABELS_FOR_A_VERDICT = 100;

  /** So many of them must be of other classes than the commonest. */
  private static final int RARER_FOR_A_VERDICT = 10;

  private static final int MAX_MACHINES = 32;

  /** The live error as a multiple of a naive forecast's: below 1, the model is of use. */
  record NaiveComparison(String forecast, double ratio) {}

  static LiveScore ofClasses(List<LiveOutcome.OfClass> oldestFirst) {
    List<LiveOutcome.OfClass> alike = likeTheNewest(oldestFirst);
    List<JudgedClass> judged = alike.stream().map(LiveOutcome.OfClass::judged).toList();
    ClassScore score = ClassScore.of(judged);
    boolean conclusive =
        alike.size() >= LABELS_FOR_A_VERDICT
            && Math.round(alike.size() * (1 - score.baseAccuracy())) >= RARER_FOR_A_VERDICT;
    Map<String, Double> machines = machineErrors(alike, loss -> loss);
    return new LiveScore(
        alike.size(),
        conclusive,
        score.logLoss(),
        score.coverage(),
        machines,
        Map.of(BASE_RATE, lossOfShares(judged)),
        conclusive && !machines.isEmpty()
            ? List.of(
                MachineComparison.of(MachineComparison.Scale.PLAIN, alike, (each, loss) -> loss))
            : List.of(),
        score);
  }

  static LiveScore ofNumbers(List<LiveOutcome.OfNumber> oldestFirst) {
    List<LiveOutcome.OfNumber> alike = likeTheNewest(oldestFirst);
    boolean conclusive = alike.size() >= LABELS_FOR_A_VERDICT;
    Map<String, Double> machines = machineErrors(alike, Math::sqrt);
    Map<String, Double> naive = new LinkedHashMap<>(machines);
    naive.keySet().removeIf(machine -> !NaiveForecasts.isRepeatedBy(machine));
    naive.put(RECENT_MEAN, Math.sqrt(mean(alike, each -> each.squaredError(each.recentMean()))));
    return new LiveScore(
        alike.size(),
        conclusive,
        Math.sqrt(mean(alike, LiveOutcome::loss)),
        mean(alike, each -> each.covered() ? 1 : 0),
        machines,
        naive,
        conclusive && !machines.isEmpty()
            ? List.of(
                MachineComparison.of(MachineComparison.Scale.PLAIN, alike, (each, loss) -> loss),
                MachineComparison.of(
                    MachineComparison.Scale.OWN, alike, LiveOutcome.OfNumber::onOwnScale))
            : List.of(),
        null);
  }

  /** Compares with the best naive forecast, once there are enough true values to tell. */
  Optional<NaiveComparison> againstNaive() {
    return naive.entrySet().stream()
        .min(Map.Entry.comparingByValue())
        .filter(best -> conclusive)
        .map(best -> new NaiveComparison(best.getKey(), ratioTo(best.getValue())));
  }

  /** Names the kind of {@link #error}. */
  String measure() {
    return classes == null ? "RMSE" : "log loss";
  }

  private double ratioTo(double other) {
    return error == other ? 1 : Math.min(error / other, Double.MAX_VALUE);
  }

  /** Keeps those that have the newest one's machines, so that all errors are on the same rows. */
  private static <T extends LiveOutcome> List<T> likeTheNewest(List<T> all) {
    List<String> names = all.get(all.size() - 1).machines();
    return all.stream().filter(each -> each.machines().equals(names)).toList();
  }

  private static Map<String, Double> machineErrors(
      List<? extends LiveOutcome> alike, DoubleUnaryOperator ofMeanLoss) {
    List<String> names = alike.get(0).machines();
    Map<String, Double> errors = new LinkedHashMap<>();
    for (int m = 0; m < Math.min(names.size(), MAX_MACHINES); m++) {
      int machine = m;
      errors.put(names.get(m), ofMeanLoss.applyAsDouble(mean(alike, each -> each.lossOf(machine))));
    }
    return errors;
  }

  /** Returns the log loss of giving each row the classes' shares of the other rows. */
  private static double lossOfShares(List<JudgedClass> rows) {
    Map<String, Long> counts =
        rows.stream()
            .collect(Collectors.groupingBy(row -> Classes.key(row.truth()), Collectors.counting()));
    // Half a row for each class, so that the only one of a kind is unlikely and not impossible.
    double others =
        rows.size() - 1 + Math.max(counts.size(), rows.get(0).said().classes().size()) / 2.0;
    return counts.values().stream()
            .mapToDouble(count -> count * Classification.logLoss((count - 0.5) / others))
            .sum()
        / rows.size();
  }

  private static <T> double mean(List<T> all, ToDoubleFunction<T> figure) {
    return all.stream().mapToDouble(figure).average().orElseThrow();
  }
}
