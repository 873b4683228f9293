package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/** A model's answers to test rows, and those of any blend of its machines. */
public final class Trial {
  private final CobraModel model;
  private final List<TestedRow> answers = new ArrayList<>();

  private record TestedRow(double label, Prediction prediction) {}

  public Trial(CobraModel model, List<Row> test) {
    this.model = model;
    for (Row row : test) {
      answers.add(new TestedRow(model.label().of(row), model.predict(row)));
    }
  }

  /** Returns the rows that have a label and that all these models can score. */
  public static List<Row> testable(
      List<Row> rows, List<CobraModel> models, Consumer<BadRecordException> refused) {
    List<Row> testable = new ArrayList<>();
    for (Row row : rows) {
      try {
        for (CobraModel model : models) {
          model.label().of(row);
          model.predict(row);
        }
        testable.add(row);
      } catch (BadRecordException refusal) {
        refused.accept(refusal);
      }
    }
    return testable;
  }

  Prediction prediction(int row) {
    return answers.get(row).prediction;
  }

  /** Returns COBRA's predictions, with its own intervals. */
  public List<Guess> cobra() {
    return answers.stream().map(a -> Guess.of(a.label, a.prediction)).toList();
  }

  /** Returns COBRA's predictions, with intervals that all have one width. */
  List<Guess> cobraAtConstantWidth(double coverage) {
    return guesses(Prediction::value, model.leftOutErrors(), coverage);
  }

  /** Returns a blend's predictions, with intervals that all have one width. */
  List<Guess> blended(Rivals blend, double coverage) {
    return guesses(blend::predict, blend.errors(model.matrix()), coverage);
  }

  /** Returns the mean squared error of a way to read the model's predictions. */
  public double error(ToDoubleFunction<Prediction> value) {
    return Statistics.meanSquare(
        answers.stream().mapToDouble(a -> a.label - value.applyAsDouble(a.prediction)).toArray());
  }

  private List<Guess> guesses(
      ToDoubleFunction<Prediction> value, double[] errors, double coverage) {
    double radius = Statistics.conformalRadius(errors, coverage);
    return answers.stream()
        .map(a -> Guess.around(a.label, value.applyAsDouble(a.prediction), radius))
        .toList();
  }
}
