package io.cobrastreams.http;

import io.cobrastreams.format.json.JsonPredictionEncoder;
import io.cobrastreams.model.Prediction;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;

/**
 * One of a model's outputs, and how predictions fill it.
 *
 * @param shape with -1 for the number of rows
 * @param start makes room for a number of rows
 */
record OutputTensor(
    String name, String datatype, List<Integer> shape, IntFunction<TensorFill> start) {
  private static final List<Integer> BY_ROW = List.of(-1);

  /** A Java array, and the way to put a prediction into it at a row. */
  record TensorFill(Object data, ObjIntConsumer<Prediction> put) {}

  static OutputTensor numbers(String name, ToDoubleFunction<Prediction> field) {
    return new OutputTensor(
        name,
        "FP64",
        BY_ROW,
        rows -> {
          double[] data = new double[rows];
          return new TensorFill(
              data, (prediction, row) -> data[row] = field.applyAsDouble(prediction));
        });
  }

  static OutputTensor texts(String name, Function<Prediction, String> field) {
    return new OutputTensor(
        name,
        "BYTES",
        BY_ROW,
        rows -> {
          String[] data = new String[rows];
          return new TensorFill(data, (prediction, row) -> data[row] = field.apply(prediction));
        });
  }

  static OutputTensor counts(String name, ToIntFunction<Prediction> field) {
    return new OutputTensor(
        name,
        "INT32",
        BY_ROW,
        rows -> {
          int[] data = new int[rows];
          return new TensorFill(
              data, (prediction, row) -> data[row] = field.applyAsInt(prediction));
        });
  }

  /** Returns the quantiles, and the {@code levels} that name their columns. */
  static List<OutputTensor> quantiles(List<Double> levels) {
    int width = levels.size();
    double[] named = levels.stream().mapToDouble(Double::doubleValue).toArray();
    return List.of(
        new OutputTensor(
            "quantiles",
            "FP64",
            List.of(-1, width),
            rows -> {
              double[] data = new double[rows * width];
              return new TensorFill(
                  data,
                  (prediction, row) -> {
                    int place = row * width;
                    for (double quantile : prediction.quantiles().values()) {
                      data[place++] = quantile;
                    }
                  });
            }),
        new OutputTensor(
            "levels",
            "FP64",
            List.of(width),
            rows -> new TensorFill(named, (prediction, row) -> {})));
  }

  /** Names the columns of the next two. */
  static OutputTensor classes(List<String> classes) {
    return new OutputTensor(
        "classes",
        "BYTES",
        List.of(classes.size()),
        rows -> new TensorFill(classes, (prediction, row) -> {}));
  }

  static OutputTensor probabilities(int classes) {
    return new OutputTensor(
        "probabilities",
        "FP64",
        List.of(-1, classes),
        rows -> {
          double[] data = new double[rows * classes];
          return new TensorFill(
              data,
              (prediction, row) -> {
                for (int place = 0; place < classes; place++) {
                  data[row * classes + place] = prediction.classification().probability(place);
                }
              });
        });
  }

  static OutputTensor candidates(List<String> classes) {
    return new OutputTensor(
        "candidates",
        "BOOL",
        List.of(-1, classes.size()),
        rows -> {
          boolean[] data = new boolean[rows * classes.size()];
          return new TensorFill(
              data,
              (prediction, row) -> {
                for (String name : prediction.classification().candidates()) {
                  data[row * classes.size() + classes.indexOf(name)] = true;
                }
              });
        });
  }

  /** Returns the outputs that explain. {@code columns} names those of {@code contributions}. */
  static List<OutputTensor> explaining(List<String> columns) {
    int width = columns.size();
    return List.of(
        numbers("baseline", prediction -> prediction.explanation().orElseThrow().baseline()),
        new OutputTensor(
            "contributions",
            "FP64",
            List.of(-1, width),
            rows -> {
              double[] data = new double[rows * width];
              return new TensorFill(
                  data,
                  (prediction, row) -> {
                    Map<String, Double> byName =
                        prediction.explanation().orElseThrow().contributions();
                    for (int place = 0; place < width; place++) {
                      data[row * width + place] =
                          Objects.requireNonNull(byName.get(columns.get(place)));
                    }
                  });
            }),
        new OutputTensor(
            "columns",
            "BYTES",
            List.of(width),
            rows -> new TensorFill(columns, (prediction, row) -> {})),
        texts("closest", new JsonPredictionEncoder()::closest));
  }
}
