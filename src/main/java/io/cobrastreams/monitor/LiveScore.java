package io.cobrastreams.monitor;

import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Prediction;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * How some predictions fared against their true values. Errors are root mean squared, or for
 * classes log losses.
 *
 * @param labels the true values that these figures rest on
 * @param naive the errors of the forecasts that need no model
 * @param classes null for numbers
 */
record LiveScore(
    int labels,
    double error,
    double coverage,
    Map<String, Double> machines,
    Map<String, Double> naive,
    @Nullable ClassScore classes) {
  /** The one naive forecast that every model can be compared with. */
  static final String RECENT_MEAN = "recent-mean";

  /** Its like for classes: their shares of the latest true values. */
  static final String BASE_RATE = "base-rate";

  /** On fewer true values, a good model too often loses to a naive forecast by chance. */
  static final int LABELS_FOR_A_VERDICT = 100;

  private static final int MAX_MACHINES = 32;
  private static final double LARGEST_SQUARE = 1e200;

  /** A prediction that has met its true value. */
  sealed interface LiveOutcome permits JudgedPrediction, JudgedClassification {
    boolean covered();
  }

  /** A judged class, and the probability that the true values before it gave it. */
  record JudgedClassification(JudgedClass judged, double recentShare) implements LiveOutcome {
    @Override
    public boolean covered() {
      return judged.covered();
    }
  }

  /** A prediction, its true value, and the mean of the true values that came before that. */
  record JudgedPrediction(Prediction prediction, double truth, double recentMean)
      implements LiveOutcome {
    double squaredError(double estimate) {
      return Math.min((estimate - truth) * (estimate - truth), LARGEST_SQUARE);
    }

    @Override
    public boolean covered() {
      return prediction.lower() <= truth && truth <= prediction.upper();
    }
  }

  /** Scores those of the newest one's kind. */
  static LiveScore of(Deque<LiveOutcome> oldestFirst) {
    return oldestFirst.getLast() instanceof JudgedClassification
        ? ofClasses(only(JudgedClassification.class, oldestFirst))
        : ofNumbers(only(JudgedPrediction.class, oldestFirst));
  }

  private static <T> List<T> only(Class<T> kind, Collection<LiveOutcome> all) {
    return all.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  private static LiveScore ofClasses(List<JudgedClassification> all) {
    ClassScore score = ClassScore.of(all.stream().map(JudgedClassification::judged).toList());
    double base =
        all.stream()
            .mapToDouble(each -> Classification.logLoss(each.recentShare))
            .average()
            .orElseThrow();
    return new LiveScore(
        all.size(), score.logLoss(), score.coverage(), Map.of(), Map.of(BASE_RATE, base), score);
  }

  /** Scores those that have the newest one's machines, so that all errors are on the same rows. */
  private static LiveScore ofNumbers(List<JudgedPrediction> all) {
    List<String> names = all.get(all.size() - 1).prediction.machines();
    List<JudgedPrediction> alike =
        all.stream().filter(each -> each.prediction.machines().equals(names)).toList();
    Map<String, Double> machines = new LinkedHashMap<>();
    for (int m = 0; m < Math.min(names.size(), MAX_MACHINES); m++) {
      int machine = m;
      machines.put(names.get(m), rmse(alike, each -> each.prediction.output(machine)));
    }
    Map<String, Double> naive = new LinkedHashMap<>(machines);
    naive.keySet().removeIf(machine -> !NaiveForecasts.isRepeatedBy(machine));
    naive.put(RECENT_MEAN, rmse(alike, JudgedPrediction::recentMean));
    return new LiveScore(
        alike.size(),
        rmse(alike, each -> each.prediction.value()),
        (double) alike.stream().filter(JudgedPrediction::covered).count() / alike.size(),
        machines,
        naive,
        null);
  }

  /** Compares with the best naive forecast, once there are enough true values to tell. */
  Optional<NaiveComparison> againstNaive() {
    return naive.entrySet().stream()
        .min(Map.Entry.comparingByValue())
        .filter(best -> labels >= LABELS_FOR_A_VERDICT)
        .map(best -> new NaiveComparison(best.getKey(), ratioTo(best.getValue())));
  }

  /** The live error as a multiple of a naive forecast's: below 1, the model is of use. */
  record NaiveComparison(String forecast, double ratio) {}

  private double ratioTo(double other) {
    return error == other ? 1 : Math.min(error / other, Double.MAX_VALUE);
  }

  private static double rmse(
      List<JudgedPrediction> all, ToDoubleFunction<JudgedPrediction> estimate) {
    return Math.sqrt(
        all.stream()
            .mapToDouble(each -> each.squaredError(estimate.applyAsDouble(each)))
            .average()
            .orElseThrow());
  }
}
