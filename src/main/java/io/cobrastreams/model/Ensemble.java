package io.cobrastreams.model;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.machine.ColumnMachine;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.encoding.TermEncoding;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The machines that were fitted for one label on one cut.
 *
 * @param encoding null unless the features give terms
 * @param scaling how they see a vector. Their outputs come back in the user's units.
 */
public record Ensemble(List<Machine> machines, @Nullable TermEncoding encoding, Scaling scaling) {
  /** Linear machines pass the largest label on a far record, but never by this much. */
  private static final double LARGEST_OUTPUT = Limits.LARGEST * Limits.LARGEST;

  /** Hears of no fault. */
  static final BiConsumer<Integer, String> QUIET = (machine, fault) -> {};

  /** Returns a listener that adds a warning for each fault of a machine. */
  static BiConsumer<Integer, String> warning(
      List<String> names, String standIn, List<String> warnings) {
    return (machine, fault) ->
        warnings.add(
            "the machine "
                + Cells.quote(names.get(machine))
                + " "
                + fault
                + "; "
                + standIn
                + " stood in");
  }

  /** Runs every machine, and tells of those that fail by their places. */
  double[] outputs(double[] features, double standIn, BiConsumer<Integer, String> faults) {
    double[] encoded = encoded(features);
    double[] outputs = new double[machines.size()];
    for (int m = 0; m < outputs.length; m++) {
      outputs[m] = output(m, features, encoded, standIn, faults);
    }
    return outputs;
  }

  /** Runs only the machines that have a weight. */
  double[] weighted(double[] features, double[] weights, double standIn) {
    double[] encoded = encoded(features);
    double[] outputs = new double[weights.length];
    for (int m = 0; m < weights.length; m++) {
      outputs[m] = weights[m] == 0 ? standIn : output(m, features, encoded, standIn, QUIET);
    }
    return outputs;
  }

  private double[] encoded(double[] features) {
    double[] scaled = scaling.apply(features);
    return encoding == null ? scaled : encoding.apply(scaled);
  }

  /** One machine's fault, a plug-in's above all, must not cost the record. */
  private double output(
      int place,
      double[] features,
      double[] encoded,
      double standIn,
      BiConsumer<Integer, String> faults) {
    String fault;
    try {
      Machine machine = machines.get(place);
      double output =
          machine instanceof ColumnMachine
              ? machine.predict(features)
              : scaling.ofMachines(features).back(machine.predict(encoded));
      if (Math.abs(output) <= LARGEST_OUTPUT) {
        return output;
      }
      fault = "gave " + output;
    } catch (RuntimeException e) {
      fault = "failed with " + Cells.quote(e.toString());
    }
    faults.accept(place, fault);
    return standIn;
  }
}
