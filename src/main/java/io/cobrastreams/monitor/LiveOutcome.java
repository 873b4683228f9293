package io.cobrastreams.monitor;

import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.model.Prediction;
import java.util.Arrays;
import java.util.List;

/** A prediction that has met its true value. A loss is a squared error, or a log loss. */
sealed interface LiveOutcome {
  double loss();

  boolean covered();

  List<String> machines();

  /** Returns one machine's loss, by its place in {@link #machines}. */
  double lossOf(int machine);

  /** A prediction, its true value, and the mean of the true values that came before that. */
  record OfNumber(Prediction prediction, double truth, double recentMean) implements LiveOutcome {
    static final double LARGEST_SQUARE = 1e200;

    @Override
    public double loss() {
      return squaredError(prediction.value());
    }

    @Override
    public boolean covered() {
      return prediction.lower() <= truth && truth <= prediction.upper();
    }

    @Override
    public List<String> machines() {
      return prediction.machines();
    }

    @Override
    public double lossOf(int machine) {
      return squaredError(prediction.output(machine));
    }

    double squaredError(double estimate) {
      return Math.min((estimate - truth) * (estimate - truth), LARGEST_SQUARE);
    }

    /** The interval's width follows the entity's own spread, so it serves as the entity's unit. */
    double onOwnScale(double loss) {
      double width = prediction.upper() - prediction.lower();
      return width > 0 ? Math.min(loss / width / width, LARGEST_SQUARE) : 0;
    }
  }

  /** A judged class. It has no machines if an earlier release scored the record. */
  record OfClass(JudgedClass judged, List<String> machines, double[] machineLosses)
      implements LiveOutcome {
    static OfClass of(Prediction prediction, String trueClass) {
      double[] losses = new double[prediction.machines().size()];
      Arrays.setAll(losses, machine -> prediction.classificationBy(machine).logLoss(trueClass));
      return new OfClass(
          new JudgedClass(prediction.classification(), trueClass), prediction.machines(), losses);
    }

    @Override
    public double loss() {
      return judged.logLoss();
    }

    @Override
    public boolean covered() {
      return judged.covered();
    }

    @Override
    public double lossOf(int machine) {
      return machineLosses[machine];
    }
  }
}
