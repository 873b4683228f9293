package io.cobrastreams.machine.imported;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.tree.TreeMachine;
import io.cobrastreams.machine.tree.Trees;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Another library's trees as flat ones: for each output, a sum of trees over {@link Probe}s. */
final class ProbedTrees implements ImportedModel {
  /** Deeper trees come from no real fit. */
  private static final int DEEPEST = 1000;

  /** The most numbers that are worked out ahead for one column's codes. */
  private static final int MOST_AHEAD = 1 << 18;

  private final List<Input> inputs;
  private final Objective objective;
  private final TreeMachine[] sums;
  private final List<Column> columns = new ArrayList<>();
  private final int width;

  /** One tree as its library numbers it. The root is node 0, unless the tree says otherwise. */
  interface Tree {
    default int root() {
      return 0;
    }

    /** Returns how many nodes and leaves it has. */
    int size();

    Node node(int id);
  }

  sealed interface Node {}

  record Leaf(double output) implements Node {}

  /** Goes left if the probe is at or below the threshold. */
  record Split(Probe probe, double threshold, int left, int right) implements Node {}

  /**
   * An input's probes, which lie side by side in a vector. A category may have thousands.
   *
   * @param byCode what they give for its first codes
   */
  private record Column(int input, int offset, List<Probe> probes, double[][] byCode) {
    static Column of(int input, int offset, List<Probe> probes) {
      int largest =
          probes.stream()
              .flatMap(
                  p -> p instanceof Probe.OfCodes set ? set.members().stream() : Stream.empty())
              .reduce(-1, Math::max);
      double[][] byCode = new double[Math.min(largest, MOST_AHEAD / probes.size()) + 1][];
      Arrays.setAll(byCode, code -> probes.stream().mapToDouble(p -> p.of(code)).toArray());
      return new Column(input, offset, probes, byCode);
    }

    void write(double value, double[] vector) {
      int code = (int) value;
      if (code == value && code >= 0 && code < byCode.length) {
        System.arraycopy(byCode[code], 0, vector, offset, probes.size());
      } else {
        for (int p = 0; p < probes.size(); p++) {
          vector[offset + p] = probes.get(p).of(value);
        }
      }
    }
  }

  /** Takes for each output its trees, and the constant that they add to. */
  ProbedTrees(
      List<Input> inputs, Objective objective, List<List<Tree>> trees, double[] intercepts) {
    this.inputs = List.copyOf(inputs);
    this.objective = objective;
    Map<Integer, Set<Probe>> byInput = new TreeMap<>();
    List<List<Node>> flat = trees.stream().map(ProbedTrees::inPreorder).toList();
    for (Node node : flat.stream().flatMap(List::stream).toList()) {
      if (node instanceof Split split) {
        int input = Objects.checkIndex(split.probe.input(), inputs.size());
        byInput.computeIfAbsent(input, unused -> new LinkedHashSet<>()).add(split.probe);
      }
    }
    Map<Probe, Integer> places = new HashMap<>();
    byInput.forEach(
        (input, probes) -> {
          columns.add(Column.of(input, places.size(), List.copyOf(probes)));
          probes.forEach(probe -> places.put(probe, places.size()));
        });
    width = places.size();
    sums = new TreeMachine[flat.size()];
    Arrays.setAll(sums, k -> new TreeMachine(intercepts[k], flattened(flat.get(k), places)));
  }

  private static List<Node> inPreorder(List<Tree> trees) {
    List<Node> nodes = new ArrayList<>();
    for (Tree tree : trees) {
      collect(tree, tree.root(), 0, nodes, nodes.size() + tree.size());
    }
    return nodes;
  }

  private static void collect(Tree tree, int id, int depth, List<Node> nodes, int most) {
    if (nodes.size() == most) {
      throw new IllegalArgumentException("a tree has a loop");
    }
    if (depth > DEEPEST) {
      throw new CobraException("A tree is over the limit of 1,000 levels.");
    }
    Node node = tree.node(id);
    nodes.add(node);
    if (node instanceof Split split) {
      collect(tree, split.left, depth + 1, nodes, most);
      collect(tree, split.right, depth + 1, nodes, most);
    }
  }

  private static Trees flattened(List<Node> nodes, Map<Probe, Integer> places) {
    Trees.Builder flat = new Trees.Builder();
    for (Node node : nodes) {
      if (node instanceof Split split && !Double.isNaN(split.threshold)) {
        flat.split(Objects.requireNonNull(places.get(split.probe)), Probe.held(split.threshold));
      } else if (node instanceof Leaf leaf && Double.isFinite(leaf.output)) {
        flat.leaf(leaf.output);
      } else {
        throw new IllegalArgumentException("a tree holds what is not a number");
      }
    }
    return flat.build();
  }

  @Override
  public List<Input> inputs() {
    return inputs;
  }

  @Override
  public List<String> classes() {
    return objective.classes();
  }

  @Override
  public double[] predict(Row row, int[] cells) {
    double[] vector = new double[width];
    for (Column column : columns) {
      column.write(inputs.get(column.input).value(row, cells[column.input]), vector);
    }
    double[] margins = new double[sums.length];
    for (int output = 0; output < margins.length; output++) {
      margins[output] = sums[output].predict(vector);
    }
    return objective.outputs().apply(margins);
  }
}
