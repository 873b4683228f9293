package io.cobrastreams.evaluation;

import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** What one estimator said about the test rows, fold after fold. */
public final class Tally {
  private final List<List<Guess>> folds = new ArrayList<>();
  private double seconds;

  /** A prediction and its interval, beside the truth. The ends are NaN if it has none. */
  public record Guess(double label, double value, double lower, double upper) {
    static Guess of(double label, Prediction prediction) {
      return new Guess(label, prediction.value(), prediction.lower(), prediction.upper());
    }

    static Guess around(double label, double value, double radius) {
      return new Guess(label, value, value - radius, value + radius);
    }

    double loss() {
      return error() * error();
    }

    public double error() {
      return Math.abs(label - value);
    }
  }

  Tally() {}

  void add(List<Guess> fold, double fitSeconds) {
    folds.add(fold);
    seconds += fitSeconds;
  }

  int folds() {
    return folds.size();
  }

  int rows() {
    return folds.stream().mapToInt(List::size).sum();
  }

  /** Divides the test rows, in their order, into at most so many equal parts. */
  public List<Tally> parts(int count) {
    List<Tally> parts = new ArrayList<>();
    for (List<Guess> rows :
        Statistics.divide(folds.stream().flatMap(List::stream).toList(), count)) {
      Tally part = new Tally();
      part.add(rows, 0);
      parts.add(part);
    }
    return parts;
  }

  public List<Guess> guesses() {
    return folds.stream().flatMap(List::stream).toList();
  }

  /** Returns one number for each test row. */
  public double[] each(ToDoubleFunction<Guess> number) {
    return folds.stream().flatMap(List::stream).mapToDouble(number).toArray();
  }

  public double meanSquaredError() {
    return Statistics.meanSquare(each(Guess::error));
  }

  double[] foldErrors() {
    return folds.stream()
        .mapToDouble(
            fold -> Statistics.meanSquare(fold.stream().mapToDouble(Guess::error).toArray()))
        .toArray();
  }

  /** Returns the share of the labels' variance that is explained; NaN if they do not vary. */
  double explained() {
    double[] labels = each(Guess::label);
    boolean constant = Arrays.stream(labels).allMatch(label -> label == labels[0]);
    return constant ? Double.NaN : 1 - meanSquaredError() / Statistics.variance(labels);
  }

  public double coverage() {
    return Double.isNaN(width())
        ? Double.NaN
        : Statistics.mean(each(g -> g.lower <= g.label && g.label <= g.upper ? 1 : 0));
  }

  double width() {
    return Statistics.mean(each(guess -> guess.upper - guess.lower));
  }

  double secondsPerFit() {
    return seconds / folds.size();
  }
}
