package io.cobrastreams.format;

import static io.cobrastreams.format.PredictionDecoder.finite;
import static io.cobrastreams.format.PredictionDecoder.items;
import static io.cobrastreams.format.PredictionDecoder.notAPrediction;
import static io.cobrastreams.format.PredictionDecoder.number;
import static io.cobrastreams.format.PredictionDecoder.strings;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The half of {@link PredictionDecoder} that reads predictions of classes. */
final class ClassPredictions {
  private static final double ROUNDING = 1e-6;

  private ClassPredictions() {}

  static Prediction fromAvro(AvroInput in) {
    String predicted = in.readString();
    List<Map.Entry<String, Double>> probabilities =
        items(in, () -> Map.entry(in.readString(), finite(in.readDouble())));
    List<String> candidates = items(in, in::readString);
    Classification said = classification(predicted, in.readString(), probabilities, candidates);
    int neighbors = (int) in.readLong();
    String model = in.readString();
    List<String> warnings = items(in, in::readString);
    List<Neighbor> closest =
        items(
            in,
            () ->
                neighbor(
                    said, in.readString(), finite(in.readDouble()), items(in, in::readString)));
    String calibration = in.readLong() == 0 ? null : in.readString();
    in.requireEnd();
    return new Prediction(said, neighbors, model, warnings, closest, calibration);
  }

  static Prediction fromJson(JsonNode json) {
    Classification said =
        classification(
            json.path("class").asText(),
            json.path("label").asText(),
            json.path("probabilities").properties().stream()
                .map(each -> Map.entry(each.getKey(), number(each.getValue())))
                .toList(),
            strings(json.path("candidates")));
    List<Neighbor> closest =
        json.path("closest")
            .valueStream()
            .map(
                each ->
                    neighbor(
                        said,
                        each.path("label").asText(),
                        number(each.path("distance")),
                        strings(each.path("agreed"))))
            .toList();
    return new Prediction(
        said,
        (int) number(json.path("neighbors")),
        json.path("model").asText(),
        strings(json.path("warnings")),
        closest,
        json.path("calibration").textValue());
  }

  private static Classification classification(
      String predicted,
      String label,
      List<Map.Entry<String, Double>> byClass,
      List<String> candidates) {
    List<String> names = byClass.stream().map(Map.Entry::getKey).toList();
    double[] probabilities = byClass.stream().mapToDouble(Map.Entry::getValue).toArray();
    if (Math.abs(Arrays.stream(probabilities).sum() - 1) > ROUNDING
        || Arrays.stream(probabilities).anyMatch(probability -> probability < 0)
        || names.stream().map(Classes::key).distinct().count() < names.size()
        || !names.containsAll(candidates)) {
      throw notAPrediction();
    }
    double threshold =
        candidates.stream()
            .skip(1)
            .filter(name -> !name.equals(predicted))
            .mapToDouble(name -> probabilities[names.indexOf(name)])
            .min()
            .orElse(Double.POSITIVE_INFINITY);
    return new Classification(label, new Classes(names), probabilities, threshold)
        .predicting(predicted);
  }

  private static Neighbor neighbor(
      Classification said, String name, double distance, List<String> agreed) {
    return new Neighbor(said.classes().indexOf(name), distance, agreed);
  }
}
