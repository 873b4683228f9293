package io.cobrastreams.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.explanation.Explanation;
import io.cobrastreams.format.wire.ByteWriter;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.util.List;
import java.util.Map;

/** Writes a prediction as JSON. What a model's predictions have in common is encoded once. */
public final class JsonPredictionEncoder {
  private final ByteWriter out = new ByteWriter();

  private String model = "";
  private byte[] modelField = {};
  private List<String> machines = List.of();
  private byte[][] machineKeys = {};
  private List<String> classes = List.of();
  private byte[][] classNames = {};
  private String label = "";
  private byte[] labelName = {};

  public byte[] encode(Prediction prediction) {
    if (modelField.length == 0 || !prediction.model().equals(model)) {
      model = prediction.model();
      modelField = out.ascii(",\"model\":").jsonString(model).take();
    }
    if (prediction.isClass()) {
      writeClass(prediction);
    } else {
      writeNumber(prediction);
    }
    out.ascii(",\"warnings\":");
    writeStrings(prediction.warnings());
    if (!prediction.closest().isEmpty()) {
      out.ascii(",\"closest\":");
      writeClosest(prediction);
    }
    if (prediction.calibration().isPresent()) {
      out.ascii(",\"calibration\":").jsonString(prediction.calibration().get());
    }
    prediction.explanation().ifPresent(this::writeExplanation);
    JsonForecasts.writeQuantiles(prediction.quantiles(), out);
    if (prediction.step().isPresent()) {
      out.ascii(",\"step\":").jsonInt(prediction.step().getAsInt());
    }
    return out.ascii("}").take();
  }

  /** Returns a prediction's {@code closest} alone. */
  public String closest(Prediction prediction) {
    writeClosest(prediction);
    return new String(out.take(), UTF_8);
  }

  private void writeClass(Prediction prediction) {
    Classification said = prediction.classification();
    if (!said.classes().equals(classes) || !said.label().equals(label)) {
      classes = said.classes();
      label = said.label();
      labelName = out.jsonString(label).take();
      classNames = classes.stream().map(name -> out.jsonString(name).take()).toArray(byte[][]::new);
    }
    out.ascii("{\"class\":").raw(classNames[classes.indexOf(said.predicted())]);
    for (int place = 0; place < classNames.length; place++) {
      out.ascii(place == 0 ? ",\"probabilities\":{" : ",").raw(classNames[place]);
      out.ascii(":").jsonDouble(said.probability(place));
    }
    String before = "},\"candidates\":[";
    for (String candidate : said.candidates()) {
      out.ascii(before).raw(classNames[classes.indexOf(candidate)]);
      before = ",";
    }
    out.ascii("],\"label\":").raw(labelName);
    out.ascii(",\"neighbors\":").jsonInt(prediction.neighbors());
    out.raw(modelField);
  }

  private void writeNumber(Prediction prediction) {
    if (!prediction.machines().equals(machines)) {
      prepareKeys(prediction.machines());
    }
    out.ascii("{\"prediction\":").jsonDouble(prediction.value());
    out.ascii(",\"lower\":").jsonDouble(prediction.lower());
    out.ascii(",\"upper\":").jsonDouble(prediction.upper());
    out.ascii(",\"neighbors\":").jsonInt(prediction.neighbors());
    out.raw(modelField).ascii(",\"machines\":{");
    for (int machine = 0; machine < machineKeys.length; machine++) {
      out.raw(machineKeys[machine]).jsonDouble(prediction.output(machine));
    }
    out.ascii("}");
  }

  private void prepareKeys(List<String> names) {
    machines = names;
    machineKeys = new byte[machines.size()][];
    for (int machine = 0; machine < machineKeys.length; machine++) {
      out.ascii(machine == 0 ? "" : ",").jsonString(machines.get(machine));
      machineKeys[machine] = out.ascii(":").take();
    }
  }

  private void writeClosest(Prediction prediction) {
    String before = "";
    out.ascii("[");
    for (Neighbor neighbor : prediction.closest()) {
      out.ascii(before).ascii("{\"label\":");
      if (prediction.isClass()) {
        out.jsonString(prediction.classification().classes().get((int) neighbor.label()));
      } else {
        out.jsonDouble(neighbor.label());
      }
      out.ascii(",\"distance\":").jsonDouble(neighbor.distance()).ascii(",\"agreed\":");
      writeStrings(neighbor.agreed());
      writeRow(neighbor);
      out.ascii("}");
      before = ",";
    }
    out.ascii("]");
  }

  private void writeRow(Neighbor neighbor) {
    if (neighbor.key() != null) {
      out.ascii(",\"key\":").jsonString(neighbor.key());
    }
    if (!neighbor.features().isEmpty()) {
      out.ascii(",\"features\":");
      writeObject(neighbor.features());
    }
  }

  private void writeExplanation(Explanation explanation) {
    out.ascii(",\"baseline\":").jsonDouble(explanation.baseline()).ascii(",\"contributions\":");
    writeObject(explanation.contributions());
  }

  private void writeObject(Map<String, ?> fields) {
    String before = "";
    out.ascii("{");
    for (Map.Entry<String, ?> field : fields.entrySet()) {
      out.ascii(before).jsonString(field.getKey()).ascii(":");
      if (field.getValue() instanceof Double number) {
        out.jsonDouble(number);
      } else {
        out.jsonString(String.valueOf(field.getValue()));
      }
      before = ",";
    }
    out.ascii("}");
  }

  private void writeStrings(List<String> texts) {
    out.ascii("[");
    for (int i = 0; i < texts.size(); i++) {
      out.ascii(i == 0 ? "" : ",").jsonString(texts.get(i));
    }
    out.ascii("]");
  }
}
