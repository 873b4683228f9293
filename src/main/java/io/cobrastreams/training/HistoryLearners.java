package io.cobrastreams.training;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Season;
import io.cobrastreams.machine.ChangeMachine;
import io.cobrastreams.machine.ColumnMachine;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.ResidualLearner;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.lang3.Strings;

/** The machines that read history: plain forecasts, and learners of the change from one. */
final class HistoryLearners {
  /** For each plain forecast, the history feature that it repeats. */
  static final Map<String, String> FORECASTS =
      Map.of(
          "last-label",
          HistoryFeatures.LAST,
          "same-slot-day",
          HistoryFeatures.sameSlot(Season.DAY),
          "same-slot-week",
          HistoryFeatures.sameSlot(Season.WEEK),
          "same-slot-year",
          HistoryFeatures.sameSlot(Season.YEAR),
          "smoothing",
          HistoryFeatures.SMOOTHED,
          "theta",
          HistoryFeatures.THETA);

  private static final String CHANGE = "-change";
  private static final String LEVEL = "-level";
  private static final String SEASON = "-season";

  private final HistoryFeatures features;
  private final int offset;

  HistoryLearners(HistoryFeatures features, FeatureSchema schema) {
    this.features = features;
    offset = schema.derivedOffset();
  }

  /** Returns a machine's name less the ending that says what it measures labels against. */
  static String learnerOf(String machine) {
    return Stream.of(CHANGE, LEVEL, SEASON)
        .filter(machine::endsWith)
        .findFirst()
        .map(ending -> Strings.CS.removeEnd(machine, ending))
        .orElse(machine);
  }

  /** Tells whether a machine needs a feature for which the rows are too sparse or too short. */
  boolean lacks(String machine) {
    return Learners.needsTime(machine) && !features.names().contains(featureOf(machine));
  }

  /** Returns a plain forecast, or given a learner, one that measures labels against that. */
  Learner of(String machine, Supplier<Learner> inner) {
    if (lacks(machine)) {
      return (data, seed) -> {
        throw new CobraException("the rows do not show what it needs");
      };
    }
    int place = place(featureOf(machine));
    return FORECASTS.containsKey(machine)
        ? (data, seed) -> new ColumnMachine(place)
        : ChangeMachine.learner(place, levels(), inner.get());
  }

  /** The base's output takes the place of the slowest mean, which says least. */
  Learner ofResiduals(Learner base, Learner rest) {
    return new ResidualLearner(base, place("mean of about 128 labels"), levels(), rest);
  }

  private String featureOf(String machine) {
    if (machine.endsWith(SEASON)) {
      return features.seasonality().seasons().stream()
          .findFirst()
          .map(HistoryFeatures::sameSlot)
          .orElse("");
    }
    return FORECASTS.getOrDefault(
        machine, machine.endsWith(LEVEL) ? HistoryFeatures.SMOOTHED : HistoryFeatures.LAST);
  }

  private int[] levels() {
    return Arrays.stream(features.levels()).map(level -> offset + level).toArray();
  }

  private int place(String feature) {
    return offset + features.names().indexOf(feature);
  }
}
