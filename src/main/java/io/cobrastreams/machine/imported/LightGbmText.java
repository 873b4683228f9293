package io.cobrastreams.machine.imported;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Reads what LightGBM's {@code save_model} writes: a header, and then blocks of key=value. */
final class LightGbmText {
  // The bits of a split's decision_type. The next two say what counts as missing.
  private static final int CATEGORICAL = 1;
  private static final int DEFAULT_LEFT = 2;
  private static final int ZERO_IS_MISSING = 1;
  private static final int NAN_IS_MISSING = 2;

  private LightGbmText() {}

  /** The header, or one tree. */
  private record Block(Map<String, String> lines) {
    String text(String key) {
      String value = lines.get(key);
      if (value == null) {
        throw new IllegalArgumentException("it lacks " + key);
      }
      return value;
    }

    List<String> words(String key) {
      return List.of(StringUtils.split(text(key), ' '));
    }

    int[] ints(String key) {
      return words(key).stream().mapToInt(word -> (int) Long.parseLong(word)).toArray();
    }

    double[] doubles(String key) {
      return words(key).stream().mapToDouble(Cells::parse).toArray();
    }
  }

  static ImportedModel read(byte[] file) throws IOException {
    List<String> lines = new String(file, UTF_8).lines().toList();
    int end = lines.indexOf("end of trees");
    if (end < 0) {
      throw new IllegalArgumentException("it ends among its trees");
    }
    List<Block> blocks = blocks(lines.subList(0, end));
    Block header = blocks.remove(0);
    Objective objective = objective(header);
    int outputs = objective.sums();
    if (Integer.parseInt(header.text("num_tree_per_iteration")) != outputs
        || blocks.isEmpty()
        || blocks.size() % outputs != 0
        || (header.lines.containsKey("tree_sizes")
            && header.words("tree_sizes").size() != blocks.size())) {
      throw new IllegalArgumentException("its trees are not as many as it says");
    }
    double weight = header.lines.containsKey("average_output") ? 1.0 * outputs / blocks.size() : 1;
    List<List<ProbedTrees.Tree>> trees =
        Stream.<List<ProbedTrees.Tree>>generate(ArrayList::new).limit(outputs).toList();
    for (int tree = 0; tree < blocks.size(); tree++) {
      trees.get(tree % outputs).add(tree(blocks.get(tree), weight));
    }
    List<Input> inputs =
        PandasCategories.inputs(
            header.words("feature_names"),
            header.words("feature_infos"),
            lines.subList(end, lines.size()));
    return new ProbedTrees(inputs, objective, trees, new double[outputs]);
  }

  private static List<Block> blocks(List<String> lines) {
    List<Block> blocks = new ArrayList<>();
    for (String line : lines) {
      if (blocks.isEmpty() || line.startsWith("Tree=")) {
        blocks.add(new Block(new HashMap<>()));
      }
      blocks
          .get(blocks.size() - 1)
          .lines
          .put(StringUtils.substringBefore(line, '='), StringUtils.substringAfter(line, '='));
    }
    return blocks;
  }

  private static Objective objective(Block header) {
    List<String> words =
        header.lines.containsKey("objective") ? header.words("objective") : List.of("custom");
    double steepness =
        words.stream()
            .filter(word -> word.startsWith("sigmoid:"))
            .mapToDouble(word -> Double.parseDouble(StringUtils.substringAfter(word, ':')))
            .findFirst()
            .orElse(1);
    int classes = Integer.parseInt(header.text("num_class"));
    return switch (words.get(0)) {
      case "regression", "regression_l1", "huber", "fair", "quantile", "mape" ->
          Objective.ofNumber(words.contains("sqrt") ? sum -> sum * Math.abs(sum) : sum -> sum);
      case "poisson", "gamma", "tweedie" -> Objective.ofNumber(StrictMath::exp);
      case "cross_entropy" -> Objective.ofNumber(Objective::sigmoid);
      case "binary" -> Objective.ofTwoClasses(steepness);
      case "multiclass" -> Objective.softmax(classes);
      case "multiclassova" -> Objective.oneAgainstAll(classes, steepness);
      default -> throw Objective.unsupported(words.get(0));
    };
  }

  /** A split's number counts from 0, and a leaf's is the complement of its place. */
  private static ProbedTrees.Tree tree(Block block, double weight) {
    if ("1".equals(block.lines.get("is_linear"))) {
      throw new CobraException("Its linear_tree is not supported. Fit it with plain leaves.");
    }
    double[] leaves = block.doubles("leaf_value");
    int[] features = block.ints("split_feature");
    double[] thresholds = block.doubles("threshold");
    int[] types = block.ints("decision_type");
    int[] lefts = block.ints("left_child");
    int[] rights = block.ints("right_child");
    boolean hasSets = block.lines.containsKey("cat_boundaries");
    int[] starts = hasSets ? block.ints("cat_boundaries") : new int[0];
    int[] bits = hasSets ? block.ints("cat_threshold") : new int[0];
    return new ProbedTrees.Tree() {
      @Override
      public int root() {
        return leaves.length == 1 ? ~0 : 0;
      }

      @Override
      public int size() {
        return leaves.length + features.length;
      }

      @Override
      public ProbedTrees.Node node(int id) {
        if (id < 0) {
          return new ProbedTrees.Leaf(weight * leaves[~id]);
        }
        if ((types[id] & CATEGORICAL) == 0) {
          return new ProbedTrees.Split(
              ofNumber(features[id], types[id]), thresholds[id], lefts[id], rights[id]);
        }
        int set = (int) thresholds[id];
        List<Integer> codes = codes(bits, starts[set], starts[set + 1]);
        return new ProbedTrees.Split(
            new Probe.OfCodes(features[id], codes, true, false), 0, lefts[id], rights[id]);
      }
    };
  }

  private static Probe ofNumber(int feature, int type) {
    double missing = Probe.end((type & DEFAULT_LEFT) != 0);
    return switch (type >> 2 & 3) {
      case ZERO_IS_MISSING -> new Probe.OfDouble(feature, missing, missing);
      case NAN_IS_MISSING -> new Probe.OfDouble(feature, missing, 0);
      default -> new Probe.OfDouble(feature, 0, 0);
    };
  }

  private static List<Integer> codes(int[] bits, int from, int to) {
    Objects.checkFromToIndex(from, to, bits.length);
    return IntStream.range(0, (to - from) * Integer.SIZE)
        .filter(code -> (bits[from + code / Integer.SIZE] >>> code & 1) != 0)
        .boxed()
        .toList();
  }
}
