package io.cobrastreams.evaluation;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.Prediction;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A weighted mean of a model's machines, which is what every rival of COBRA is. The weights come
 * from the model's matrix, so they have seen no more than the model has.
 */
public record Rivals(double[] weights) {
  private static final int BETAS_PER_DECADE = 10;

  /** One machine alone. */
  static Rivals single(int machine, int machines) {
    double[] weights = new double[machines];
    weights[machine] = 1;
    return new Rivals(weights);
  }

  /** Super Learner: the least-squares weights that are not negative and sum to 1. */
  public static Rivals superLearner(FitReport report) {
    return new Rivals(
        report.machines().stream().mapToDouble(FitReport.MachineScore::weight).toArray());
  }

  /** EWA: weights in proportion to exp(-β · risk), with the β that does best on the matrix. */
  public static Rivals exponential(Matrix matrix) {
    int machines = matrix.outputs().length;
    double[] risks =
        IntStream.range(0, machines).mapToDouble(m -> single(m, machines).risk(matrix)).toArray();
    double least = Statistics.quantile(risks, 0);
    // In units of the least risk, these go from the plain mean to the best machine alone.
    return IntStream.rangeClosed(-3 * BETAS_PER_DECADE, 4 * BETAS_PER_DECADE)
        .mapToObj(step -> exponential(risks, least, Math.pow(10, (double) step / BETAS_PER_DECADE)))
        .min(Comparator.comparingDouble(blend -> blend.risk(matrix)))
        .orElseThrow();
  }

  private static Rivals exponential(double[] risks, double least, double beta) {
    double unit = Math.max(least, Double.MIN_NORMAL);
    double[] raw = Arrays.stream(risks).map(r -> Math.exp(beta * (least - r) / unit)).toArray();
    double sum = Arrays.stream(raw).sum();
    return new Rivals(Arrays.stream(raw).map(weight -> weight / sum).toArray());
  }

  public double predict(Prediction prediction) {
    return mix(prediction::output);
  }

  /** Returns the absolute error on each row of the matrix. */
  double[] errors(Matrix matrix) {
    return IntStream.range(0, matrix.labels().length)
        .mapToDouble(i -> Math.abs(matrix.labels()[i] - mix(m -> matrix.outputs()[m][i])))
        .toArray();
  }

  private double risk(Matrix matrix) {
    return Statistics.meanSquare(errors(matrix));
  }

  private double mix(IntToDoubleFunction output) {
    double sum = 0;
    for (int m = 0; m < weights.length; m++) {
      sum += weights[m] * output.applyAsDouble(m);
    }
    return sum;
  }
}
