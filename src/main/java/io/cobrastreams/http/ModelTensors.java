package io.cobrastreams.http;

import io.cobrastreams.feature.Feature;
import io.cobrastreams.feature.Names;
import io.cobrastreams.history.Timeline;
import io.cobrastreams.model.CobraModel;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names and datatypes of a model's tensors, in order. */
final class ModelTensors {
  private ModelTensors() {}

  /** Returns the features, and then the time and the entity unless they are among those. */
  static Map<String, String> inputs(CobraModel model) {
    Map<String, String> inputs = new LinkedHashMap<>();
    for (Feature feature : model.schema().features()) {
      inputs.put(feature.name(), feature.typical() instanceof Double ? "FP64" : "BYTES");
    }
    addColumn(inputs, model.timeline().map(Timeline::time).orElse(null));
    addColumn(inputs, model.timeline().map(Timeline::entity).orElse(null));
    return inputs;
  }

  static Map<String, String> outputs(CobraModel model) {
    Map<String, String> outputs = new LinkedHashMap<>();
    outputs.put("prediction", "FP64");
    outputs.put("lower", "FP64");
    outputs.put("upper", "FP64");
    outputs.put("neighbors", "INT32");
    model.timeline().ifPresent(timed -> outputs.put("calibration", "BYTES"));
    return outputs;
  }

  private static void addColumn(Map<String, String> inputs, @Nullable String column) {
    if (column != null
        && inputs.keySet().stream().map(Names::key).noneMatch(Names.key(column)::equals)) {
      inputs.put(column, "BYTES");
    }
  }
}
