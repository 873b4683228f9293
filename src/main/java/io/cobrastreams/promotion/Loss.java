package io.cobrastreams.promotion;

import io.cobrastreams.consensus.classes.Probabilities;
import io.cobrastreams.feature.Label;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How the gate measures predictions of numbers or of classes. A forecast is the one number, or a
 * probability for each of the candidate's classes; a label is what {@link Label#of} gives.
 */
sealed interface Loss {
  /** Takes the labels of the rows that a candidate was validated on. */
  static Loss of(CobraModel candidate, double[] labels) {
    if (!candidate.predictsClasses()) {
      return new SquaredErrors(Arrays.stream(labels).average().orElse(Double.NaN));
    }
    Classification rates = candidate.baseRates();
    return new LogLosses(
        rates.classes(),
        IntStream.range(0, rates.classes().size()).mapToDouble(rates::probability).toArray());
  }

  /** Names what {@link #shown} gives. */
  String name();

  /** Returns the forecast of a model without features. */
  double[] constant();

  double[] forecast(Prediction prediction);

  double loss(double[] forecast, double label);

  /** Returns a loss, or a mean of losses, on the scale that people read and that tests compare. */
  double shown(double loss);

  /** Returns a label as a number that should rise with {@link #expected}. */
  double observed(double label);

  double expected(double[] forecast);

  /** Returns the variance of labels around these expectations, if a model is as good as it was. */
  double noise(double[] expected, double validatedError);

  /** For numbers. */
  record SquaredErrors(double mean) implements Loss {
    @Override
    public String name() {
      return "RMSE";
    }

    @Override
    public double[] constant() {
      return new double[] {mean};
    }

    @Override
    public double[] forecast(Prediction prediction) {
      return new double[] {prediction.value()};
    }

    @Override
    public double loss(double[] forecast, double label) {
      return (forecast[0] - label) * (forecast[0] - label);
    }

    @Override
    public double shown(double loss) {
      return Math.sqrt(loss);
    }

    @Override
    public double observed(double label) {
      return label;
    }

    @Override
    public double expected(double[] forecast) {
      return forecast[0];
    }

    @Override
    public double noise(double[] expected, double validatedError) {
      return validatedError;
    }
  }

  /** For classes. Where a number is needed, it is whether a row has the commonest class. */
  record LogLosses(List<String> classes, double[] constant) implements Loss {
    @Override
    public String name() {
      return "log loss";
    }

    @Override
    public double[] forecast(Prediction prediction) {
      return classes.stream().mapToDouble(prediction.classification()::probability).toArray();
    }

    @Override
    public double loss(double[] forecast, double label) {
      return Classification.logLoss(forecast[(int) label]);
    }

    @Override
    public double shown(double loss) {
      return loss;
    }

    @Override
    public double observed(double label) {
      return label == Probabilities.likeliest(constant) ? 1 : 0;
    }

    @Override
    public double expected(double[] forecast) {
      return forecast[Probabilities.likeliest(constant)];
    }

    @Override
    public double noise(double[] expected, double validatedError) {
      return Arrays.stream(expected).map(p -> p * (1 - p)).average().orElseThrow();
    }
  }
}
