package io.cobrastreams.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.json.JsonRows;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** What a fixture's model says of its records, in the JSON that consumers read. */
final class FixtureAnswers {
  private static final int EXPLAINED = 3;

  private FixtureAnswers() {}

  /** Returns a line for each record. With a time column, it is also scored knowing the others. */
  static List<ObjectNode> of(CobraModel model, List<JsonNode> records) {
    List<Row> rows = records.stream().map(FixtureAnswers::row).toList();
    CobraModel knowing = model.knowing(rows);
    List<ObjectNode> lines = new ArrayList<>();
    for (JsonNode record : records) {
      lines.add(JsonNodeFactory.instance.objectNode().set("record", record));
    }
    for (int at = 0; at < rows.size(); at += stride(model)) {
      int closest = at < EXPLAINED * stride(model) ? 2 : 0;
      lines.get(at).set("alone", json(model.explain(rows.get(at), closest)));
      if (model.timeline().isPresent()) {
        lines.get(at).set("knowing", json(knowing.predict(rows.get(at))));
      }
    }
    return lines;
  }

  /** It takes many labels to move a live matrix, so only one of so many records is scored. */
  static int stride(CobraModel model) {
    return model.timeline().isPresent() ? 5 : 1;
  }

  private static Row row(JsonNode record) {
    byte[] bytes = record.toString().getBytes(StandardCharsets.UTF_8);
    return FormatSettings.defaults().newDecoder().decode(bytes);
  }

  /** The wording of warnings is not promised. */
  private static JsonNode json(Prediction prediction) {
    ObjectNode json = (ObjectNode) JsonRows.parse(PredictionEncoder.json().encode(prediction), 0);
    return json.without("warnings");
  }
}
