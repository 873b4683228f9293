package io.cobrastreams.model;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Interval;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.Repeats;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.Window;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.encoding.TermEncoding;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** COBRA on one cut of the rows: the machines, their matrix, and the calibrated parameters. */
public final class Estimator {
  /** Linear machines pass the largest label on a far record, but never by this much. */
  private static final double LARGEST_OUTPUT = FeatureSchema.LARGEST * FeatureSchema.LARGEST;

  final List<Machine> machines;

  /** Null unless the features give terms. */
  final @Nullable TermEncoding encoding;

  final Matrix matrix;

  /** COBRA's absolute error on each row of the matrix, when the row is not its own neighbor. */
  final double[] errors;

  final Blend blend;
  final Rule rule;
  final Interval interval;
  final Repeats repeats;
  private final NeighborIndex index;
  private final double meanLabel;

  /** What one cut says about a query. */
  record Estimate(
      double value, double below, double above, int neighbors, double[] outputs, double blend) {}

  /** Puts the parts together and indexes the matrix. */
  public Estimator(
      List<Machine> machines,
      @Nullable TermEncoding encoding,
      Matrix matrix,
      double[] errors,
      Blend blend,
      Rule rule,
      Interval interval,
      Repeats repeats) {
    this.machines = List.copyOf(machines);
    this.encoding = encoding;
    this.matrix = matrix;
    this.errors = errors;
    this.blend = blend;
    this.rule = rule;
    this.interval = interval;
    this.repeats = repeats;
    if (machines.size() != matrix.machines()
        || machines.size() != blend.weights().length
        || machines.size() < rule.quorum()) {
      throw new IllegalArgumentException("the machines, matrix and quorum do not suit each other");
    }
    double[] values = rule.target().values(matrix.labels(), blend.ofRows(matrix));
    index = new NeighborIndex(matrix, values, errors);
    // A plain sum, as the compensated one of DoubleStream differs between JDKs.
    meanLabel = Arrays.stream(matrix.labels()).reduce(0, Double::sum) / matrix.rows();
  }

  /** Returns the estimator whose matrix is a window of the newest rows. */
  public static Estimator over(
      Window window,
      List<Machine> machines,
      @Nullable TermEncoding encoding,
      Rule rule,
      double coverage,
      boolean nonNegative) {
    return new Estimator(
        machines,
        encoding,
        window.matrix(),
        window.errors(),
        window.blend(),
        rule,
        window.interval(rule, coverage, nonNegative),
        Repeats.NONE);
  }

  Estimate estimate(double[] features, List<String> names, List<String> warnings) {
    double[] outputs =
        outputs(
            features,
            (machine, fault) ->
                warnings.add(
                    "the machine "
                        + Cells.quote(names.get(machine))
                        + " "
                        + fault
                        + "; the mean label stood in"));
    Neighborhood neighbors = index.neighbors(outputs, rule.epsilon(), rule.quorum());
    double blended = blend.of(outputs);
    double value = rule.predict(blended, neighbors);
    int count = neighbors.count();
    int repeat = repeats.find(encoding == null ? features : encoding.identity(features));
    if (repeat >= 0) {
      value = repeats.correct(value, repeat);
      count = Math.max(count, (int) repeats.counts()[repeat]);
    }
    value = interval.floored(value);
    return new Estimate(
        value,
        interval.below(value, neighbors),
        interval.above(value, neighbors),
        count,
        outputs,
        interval.floored(blended));
  }

  /** Returns the blend of the machines' outputs for a vector. */
  public double blendOf(double[] features) {
    return blend.of(outputs(features, (machine, fault) -> {}));
  }

  /** Runs every machine, and tells of those that fail by their places. */
  double[] outputs(double[] features, BiConsumer<Integer, String> faults) {
    double[] encoded = encoding == null ? features : encoding.apply(features);
    double[] outputs = new double[machines.size()];
    for (int m = 0; m < outputs.length; m++) {
      outputs[m] = output(m, encoded, faults);
    }
    return outputs;
  }

  /** One machine's fault, a plug-in's above all, must not cost the record. */
  private double output(int machine, double[] features, BiConsumer<Integer, String> faults) {
    String fault;
    try {
      double output = machines.get(machine).predict(features);
      if (Math.abs(output) <= LARGEST_OUTPUT) {
        return output;
      }
      fault = "gave " + output;
    } catch (RuntimeException e) {
      fault = "failed with " + Cells.quote(e.toString());
    }
    faults.accept(machine, fault);
    return meanLabel;
  }

  /** Lists a query's neighbors by a plain scan, since the index knows only their sums. */
  Stream<Neighbor> closest(double[] outputs, List<String> names, int limit) {
    record RankedRow(int row, double distance, double total) {}
    return IntStream.range(0, matrix.rows())
        .filter(row -> matrix.isNeighbor(row, outputs, rule.epsilon(), rule.quorum()))
        .mapToObj(
            row -> {
              double[] gaps = matrix.row(row);
              Arrays.setAll(gaps, m -> Math.abs(gaps[m] - outputs[m]));
              Arrays.sort(gaps);
              return new RankedRow(row, gaps[rule.quorum() - 1], Arrays.stream(gaps).sum());
            })
        .sorted(Comparator.comparingDouble(RankedRow::distance).thenComparing(RankedRow::total))
        .limit(limit)
        .map(c -> new Neighbor(matrix.labels()[c.row], c.distance, agreed(c.row, outputs, names)));
  }

  private List<String> agreed(int row, double[] outputs, List<String> names) {
    return IntStream.range(0, outputs.length)
        .filter(m -> matrix.agrees(m, row, outputs, rule.epsilon()))
        .mapToObj(names::get)
        .toList();
  }
}
