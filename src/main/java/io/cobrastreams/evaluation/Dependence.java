package io.cobrastreams.evaluation;

import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** How the mean prediction for some rows moves when one feature is set to a value in them all. */
public final class Dependence {
  private static final int POINTS = 40;
  private static final int ROWS_TO_RANK = 30;
  private static final int ROWS_TO_DRAW = 200;

  private final List<Row> rows;

  /** Takes rows that the models can score. */
  public Dependence(List<Row> rows) {
    this.rows = rows;
  }

  /** Returns the numeric features that move a model's predictions, strongest first. */
  public List<String> strongest(CobraModel model, int count) {
    return model.schema().features().stream()
        .filter(feature -> feature.typical() instanceof Double)
        .map(feature -> Map.entry(feature.name(), swing(model, feature.name())))
        .filter(swing -> swing.getValue() > 0)
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(count)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Returns evenly spaced values that span all but the rarest of a feature's own. */
  public double[] grid(String feature) {
    double low = Statistics.quantile(values(feature), 0.01);
    double high = Statistics.quantile(values(feature), 0.99);
    return IntStream.rangeClosed(0, POINTS)
        .mapToDouble(i -> low + (high - low) * i / POINTS)
        .toArray();
  }

  public double[] curve(CobraModel model, String feature) {
    return Arrays.stream(grid(feature))
        .map(value -> Statistics.mean(predict(model, feature, value, ROWS_TO_DRAW)))
        .toArray();
  }

  private double swing(CobraModel model, String feature) {
    double[] values = values(feature);
    if (values.length == 0) {
      return 0;
    }
    List<double[]> predictions =
        Arrays.stream(new double[] {0.05, 0.5, 0.95})
            .map(share -> Statistics.quantile(values, share))
            .mapToObj(value -> predict(model, feature, value, ROWS_TO_RANK))
            .toList();
    double[] middle = predictions.get(1);
    return predictions.stream()
        .flatMapToDouble(
            p -> IntStream.range(0, p.length).mapToDouble(i -> Math.abs(p[i] - middle[i])))
        .sum();
  }

  private double[] predict(CobraModel model, String feature, double value, int most) {
    int count = Math.min(most, rows.size());
    return IntStream.range(0, count)
        .mapToObj(i -> rows.get((int) ((long) i * rows.size() / count)))
        .map(row -> model.predict(with(row, feature, value)))
        .mapToDouble(Prediction::value)
        .toArray();
  }

  private double[] values(String feature) {
    return rows.stream()
        .mapToDouble(
            row -> row.indexOf(feature) < 0 ? Double.NaN : row.number(row.indexOf(feature)))
        .filter(Double::isFinite)
        .toArray();
  }

  private static Row with(Row row, String feature, double value) {
    int changed = row.indexOf(feature);
    Row.Builder copy = Row.builder().number(feature, value);
    for (int cell = 0; cell < row.size(); cell++) {
      if (cell != changed) {
        CellValues.copy(row, cell, copy);
      }
    }
    return copy.build();
  }
}
