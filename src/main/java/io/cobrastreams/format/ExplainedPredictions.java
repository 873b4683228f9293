package io.cobrastreams.format;

import static io.cobrastreams.format.PredictionDecoder.number;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.explanation.Explanation;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.AvroTrees;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;

/** The part of {@link PredictionDecoder} that reads explanations. */
final class ExplainedPredictions {
  private ExplainedPredictions() {}

  /** Returns the JSON that says what an Avro record does. */
  static JsonNode toJson(AvroInput in, Schema schema) {
    ObjectNode json = (ObjectNode) AvroTrees.read(in, schema);
    in.requireEnd();
    if (json.path("calibration").asText().isEmpty()) {
      json.remove("calibration");
    }
    return json;
  }

  /** Returns a prediction with the explanation that its JSON has, if any. */
  static Prediction completed(Prediction plain, JsonNode json) {
    if (!json.hasNonNull("baseline")) {
      return plain;
    }
    List<Neighbor> closest = new ArrayList<>();
    for (Neighbor neighbor : plain.closest()) {
      JsonNode row = json.path("closest").path(closest.size());
      Map<String, Object> features =
          map(row.path("features"), cell -> cell.isNumber() ? number(cell) : cell.asText());
      closest.add(
          new Neighbor(
              neighbor.label(),
              neighbor.distance(),
              neighbor.agreed(),
              row.path("key").textValue(),
              features));
    }
    return plain.explained(
        new Explanation(
            number(json.path("baseline")),
            map(json.path("contributions"), PredictionDecoder::number)),
        closest);
  }

  private static <T> Map<String, T> map(JsonNode object, Function<JsonNode, T> value) {
    Map<String, T> map = new LinkedHashMap<>();
    object.properties().forEach(entry -> map.put(entry.getKey(), value.apply(entry.getValue())));
    return Collections.unmodifiableMap(map);
  }
}
