package io.cobrastreams.http;

import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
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
    addColumn(inputs, model.timeline().map(TimeSpec::time).orElse(null));
    addColumn(inputs, model.timeline().map(TimeSpec::entity).orElse(null));
    return inputs;
  }

  static List<OutputTensor> outputs(CobraModel model) {
    List<OutputTensor> outputs = new ArrayList<>();
    if (model.predictsClasses()) {
      List<String> classes = model.baseRates().classes();
      outputs.add(
          OutputTensor.texts("class", prediction -> prediction.classification().predicted()));
      outputs.add(OutputTensor.probabilities(classes.size()));
      outputs.add(OutputTensor.candidates(classes));
      outputs.add(OutputTensor.classes(classes));
    } else {
      outputs.add(OutputTensor.numbers("prediction", Prediction::value));
      outputs.add(OutputTensor.numbers("lower", Prediction::lower));
      outputs.add(OutputTensor.numbers("upper", Prediction::upper));
    }
    outputs.add(OutputTensor.counts("neighbors", Prediction::neighbors));
    if (model.timeline().isPresent()) {
      outputs.add(
          OutputTensor.texts("calibration", prediction -> prediction.calibration().orElse("")));
    }
    if (!model.quantiles().isEmpty()) {
      outputs.addAll(OutputTensor.quantiles(model.quantiles()));
    }
    if (model.hasHorizon()) {
      outputs.add(OutputTensor.counts("step", prediction -> prediction.step().orElse(0)));
    }
    return outputs;
  }

  private static void addColumn(Map<String, String> inputs, @Nullable String column) {
    if (column != null
        && inputs.keySet().stream().map(Names::key).noneMatch(Names.key(column)::equals)) {
      inputs.put(column, "BYTES");
    }
  }
}
