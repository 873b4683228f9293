package io.cobrastreams.format.json;

import io.cobrastreams.format.wire.ByteWriter;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.util.List;

/** Writes a prediction as JSON. What a model's predictions have in common is encoded once. */
public final class JsonPredictionEncoder {
  private final ByteWriter out = new ByteWriter();

  private String model = "";
  private List<String> machines = List.of();
  private byte[] modelField = {};
  private byte[][] machineKeys = {};

  public byte[] encode(Prediction prediction) {
    if (modelField.length == 0
        || !prediction.model().equals(model)
        || !prediction.machines().equals(machines)) {
      prepare(prediction);
    }
    out.ascii("{\"prediction\":").jsonDouble(prediction.value());
    out.ascii(",\"lower\":").jsonDouble(prediction.lower());
    out.ascii(",\"upper\":").jsonDouble(prediction.upper());
    out.ascii(",\"neighbors\":").jsonInt(prediction.neighbors());
    out.raw(modelField);
    for (int machine = 0; machine < machineKeys.length; machine++) {
      out.raw(machineKeys[machine]).jsonDouble(prediction.output(machine));
    }
    out.ascii("},\"warnings\":");
    writeStrings(prediction.warnings());
    if (!prediction.closest().isEmpty()) {
      writeClosest(prediction.closest());
    }
    if (prediction.calibration().isPresent()) {
      out.ascii(",\"calibration\":").jsonString(prediction.calibration().get());
    }
    return out.ascii("}").take();
  }

  private void prepare(Prediction prediction) {
    model = prediction.model();
    machines = prediction.machines();
    modelField = out.ascii(",\"model\":").jsonString(model).ascii(",\"machines\":{").take();
    machineKeys = new byte[machines.size()][];
    for (int machine = 0; machine < machineKeys.length; machine++) {
      out.ascii(machine == 0 ? "" : ",").jsonString(machines.get(machine));
      machineKeys[machine] = out.ascii(":").take();
    }
  }

  private void writeClosest(List<Neighbor> closest) {
    String before = ",\"closest\":[";
    for (Neighbor neighbor : closest) {
      out.ascii(before).ascii("{\"label\":").jsonDouble(neighbor.label());
      out.ascii(",\"distance\":").jsonDouble(neighbor.distance()).ascii(",\"agreed\":");
      writeStrings(neighbor.agreed());
      out.ascii("}");
      before = ",";
    }
    out.ascii("]");
  }

  private void writeStrings(List<String> texts) {
    out.ascii("[");
    for (int i = 0; i < texts.size(); i++) {
      out.ascii(i == 0 ? "" : ",").jsonString(texts.get(i));
    }
    out.ascii("]");
  }
}
