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
import java.util.Objects;

/** The machines that read history: plain forecasts, and learners of the change from one. */
final class HistoryLearners {
  /** Added to a machine's name, this makes it learn the change from the last label. */
  static final String CHANGE = "-change";

  /** For each plain forecast, the history feature that it repeats. */
  static final Map<String, String> FORECASTS =
      Map.of(
          "last-label", HistoryFeatures.LAST,
          "same-slot-day", HistoryFeatures.sameSlot(Season.DAY),
          "same-slot-week", HistoryFeatures.sameSlot(Season.WEEK));

  private final HistoryFeatures features;
  private final int offset;

  HistoryLearners(HistoryFeatures features, FeatureSchema schema) {
    this.features = features;
    offset = schema.derivedOffset();
  }

  /** Tells whether a machine is a forecast for which the rows are too sparse or too short. */
  boolean lacks(String machine) {
    return FORECASTS.containsKey(machine) && !features.names().contains(FORECASTS.get(machine));
  }

  Learner forecast(String machine) {
    return (data, seed) -> {
      if (lacks(machine)) {
        throw new CobraException("the rows do not show that period");
      }
      return new ColumnMachine(place(Objects.requireNonNull(FORECASTS.get(machine))));
    };
  }

  Learner ofChange(Learner learner) {
    return ChangeMachine.learner(place(HistoryFeatures.LAST), levels(), learner);
  }

  /** The base's output takes the place of the slowest mean, which says least. */
  Learner ofResiduals(Learner base, Learner rest) {
    return new ResidualLearner(base, place("mean of about 128 labels"), levels(), rest);
  }

  private int[] levels() {
    return Arrays.stream(features.levels()).map(level -> offset + level).toArray();
  }

  private int place(String feature) {
    return offset + features.names().indexOf(feature);
  }
}
