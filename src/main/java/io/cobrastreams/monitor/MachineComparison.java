package io.cobrastreams.monitor;

import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.evaluation.Statistics;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/**
 * COBRA beside the machine that did best on the same true values.
 *
 * @param ratio of their RMSEs or log losses; below 1, COBRA is the better
 */
record MachineComparison(Scale scale, String machine, double ratio, boolean clearlyWorse) {
  /** The label's units, in which large entities decide, or each entity's own. */
  enum Scale {
    PLAIN,
    OWN
  }

  /** Compares on outcomes that have the same machines, and at least one. */
  static <T extends LiveOutcome> MachineComparison of(
      Scale scale, List<T> outcomes, ToDoubleBiFunction<T, Double> scaled) {
    List<String> names = outcomes.get(0).machines();
    List<double[]> losses =
        IntStream.range(0, names.size())
            .mapToObj(
                machine ->
                    outcomes.stream()
                        .mapToDouble(each -> scaled.applyAsDouble(each, each.lossOf(machine)))
                        .toArray())
            .toList();
    double[] best = Collections.min(losses, Comparator.comparingDouble(Statistics::mean));
    LossRatio loss =
        LossRatio.of(
            outcomes.stream()
                .mapToDouble(each -> scaled.applyAsDouble(each, each.loss()))
                .toArray(),
            best);
    double ratio = Math.min(loss.ratio(), Double.MAX_VALUE);
    return new MachineComparison(
        scale,
        names.get(losses.indexOf(best)),
        outcomes.get(0) instanceof LiveOutcome.OfNumber ? Math.sqrt(ratio) : ratio,
        loss.isClearlyWorse());
  }
}
