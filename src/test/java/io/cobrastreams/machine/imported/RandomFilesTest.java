package io.cobrastreams.machine.imported;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.CodedOutputStream;
import io.cobrastreams.feature.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.apache.commons.lang3.StringUtils;

/** Random trees are written as each library would, and walked as its source code does. */
class RandomFilesTest {
  private static final double[] VALUES = {-2, -0.1, 0, 1e-40, 0.1, 0.1f, 1, 33, 1e30, Double.NaN};
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int CODES = 40;
  private static final int CATEGORY = 2;

  /** Splits are numbered from 0 and leaves after them, each after its parent. */
  private record Tree(int[] columns, double[] numbers, int[] types, long[] sets, int[][] children) {
    static Tree of(Random random) {
      int splits = random.nextInt(12);
      int[][] children = new int[2][splits];
      List<int[]> open = new ArrayList<>();
      for (int node = 0; node < 2 * splits + 1; node++) {
        if (node > 0) {
          int[] slot = open.remove(random.nextInt(open.size()));
          children[slot[0]][slot[1]] = node;
        }
        if (node < splits) {
          open.addAll(List.of(new int[] {0, node}, new int[] {1, node}));
        }
      }
      return new Tree(
          random.ints(splits, 0, 3).toArray(),
          IntStream.range(0, 2 * splits + 1)
              .mapToDouble(
                  at ->
                      at < splits ? VALUES[random.nextInt(VALUES.length - 1)] : random.nextInt(99))
              .toArray(),
          random.ints(splits, 0, 6).map(type -> 2 * type).toArray(),
          random.longs(splits, 0, 1L << CODES).toArray(),
          children);
    }

    int splits() {
      return columns.length;
    }

    boolean gapsLeft(int node) {
      return (types[node] & 2) != 0;
    }

    boolean holds(int node, double code) {
      return code >= 0 && (sets[node] >> (int) code & 1) != 0;
    }

    double walk(IntPredicate goesLeft) {
      int node = 0;
      while (node < splits()) {
        node = children[goesLeft.test(node) ? 0 : 1][node];
      }
      return numbers[node];
    }

    List<Object> ofSplits(IntFunction<Object> figure) {
      return IntStream.range(0, splits()).mapToObj(figure).toList();
    }

    List<Object> ofNodes(IntFunction<Object> figure, Object forLeaves) {
      return IntStream.range(0, numbers.length)
          .mapToObj(at -> at < splits() ? figure.apply(at) : forLeaves)
          .toList();
    }
  }

  private interface Rule {
    boolean goesLeft(Tree tree, int node, double value);
  }

  @Property(tries = 100, seed = "1")
  void lightGbmTreesEndInTheLeavesOfAPlainWalk(@ForAll long seed) {
    check(seed, RandomFilesTest::lightGbm, RandomFilesTest::lightGbmGoesLeft);
  }

  @Property(tries = 100, seed = "1")
  void xgboostTreesEndInTheLeavesOfAPlainWalk(@ForAll long seed) {
    check(seed, RandomFilesTest::xgboost, RandomFilesTest::xgboostGoesLeft);
  }

  @Property(tries = 100, seed = "1")
  void onnxClassNamesAreReadAsProtobufWroteThem(
      @ForAll @Size(max = 5) List<Long> numbers,
      @ForAll @Size(max = 5) List<@StringLength(max = 200) String> texts)
      throws IOException {
    ByteArrayOutputStream attribute = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(attribute);
    out.writeString(1, "classlabels_any");
    out.writeFloat(2, 1);
    for (String text : texts) {
      out.writeString(9, text);
    }
    for (long number : numbers) {
      out.writeInt64(8, number);
    }
    out.flush();

    assertThat(OnnxClassNames.in(inField(7, inField(1, inField(5, attribute.toByteArray())))))
        .isEqualTo(Stream.concat(texts.stream(), numbers.stream().map(String::valueOf)).toList());
  }

  private static byte[] inField(int number, byte[] message) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    out.writeByteArray(number, message);
    out.flush();
    return bytes.toByteArray();
  }

  private static void check(long seed, Function<List<Tree>, String> writer, Rule rule) {
    Random random = new Random(seed);
    List<Tree> trees = Stream.generate(() -> Tree.of(random)).limit(random.nextInt(1, 40)).toList();
    ImportedFile file = new ImportedFile("m", writer.apply(trees).getBytes(UTF_8));
    for (int trial = 0; trial < 30; trial++) {
      double[] x = {
        VALUES[random.nextInt(VALUES.length)],
        VALUES[random.nextInt(VALUES.length)],
        trial % 10 == 0 ? Double.NaN : random.nextInt(-2, CODES + 5)
      };
      double sum =
          trees.stream()
              .mapToDouble(
                  tree -> tree.walk(node -> rule.goesLeft(tree, node, x[tree.columns[node]])))
              .sum();
      Row row = Row.builder().number("c", x[2]).number("a", x[0]).number("b", x[1]).build();
      assertThat(file.outputs(row)).as("%s", row).containsExactly(sum);
    }
  }

  private static boolean lightGbmGoesLeft(Tree tree, int node, double given) {
    if (tree.columns[node] == CATEGORY) {
      return tree.holds(node, given);
    }
    int missing = tree.types[node] >> 2;
    double value = (Double.isNaN(given) && missing != 2) || Math.abs(given) <= 1e-35f ? 0 : given;
    boolean gap = (missing == 1 && value == 0) || Double.isNaN(value);
    return gap ? tree.gapsLeft(node) : value <= tree.numbers[node];
  }

  private static boolean xgboostGoesLeft(Tree tree, int node, double value) {
    if (Double.isNaN(value)) {
      return tree.gapsLeft(node);
    }
    return tree.columns[node] == CATEGORY
        ? !tree.holds(node, value)
        : (float) value < (float) tree.numbers[node];
  }

  private static String lightGbm(List<Tree> trees) {
    StringBuilder text =
        new StringBuilder(
            "tree\nversion=v4\nnum_class=1\nnum_tree_per_iteration=1\nobjective=huber\nfeature_names=a b c\nfeature_infos=none none 0:1\n");
    for (Tree t : trees) {
      IntUnaryOperator id = node -> node < t.splits() ? node : ~(node - t.splits());
      text.append("Tree=\n");
      Map.of(
              "split_feature", t.ofSplits(at -> t.columns[at]),
              "threshold", t.ofSplits(at -> t.columns[at] == CATEGORY ? at : t.numbers[at]),
              "decision_type", t.ofSplits(at -> t.types[at] + (t.columns[at] == CATEGORY ? 1 : 0)),
              "left_child", t.ofSplits(at -> id.applyAsInt(t.children[0][at])),
              "right_child", t.ofSplits(at -> id.applyAsInt(t.children[1][at])),
              "leaf_value", Arrays.stream(t.numbers).skip(t.splits()).boxed().toList(),
              "cat_boundaries",
                  IntStream.rangeClosed(0, t.splits()).mapToObj(at -> 2 * at).toList(),
              "cat_threshold",
                  t.ofSplits(at -> (t.sets[at] & 0xffffffffL) + " " + (t.sets[at] >> 32)))
          .forEach((key, values) -> text.append(key + "=" + StringUtils.join(values, ' ') + "\n"));
    }
    return text + "end of trees\n";
  }

  private static String xgboost(List<Tree> trees) {
    return """
        {"learner": {"feature_names": ["a", "b", "c"], "objective": {"name": "reg:squarederror"},
         "learner_model_param": {"base_score": "0E0", "num_feature": "3"},
         "gradient_booster": {"model": {"tree_info": %s, "trees": %s}}}}"""
        .formatted(
            Collections.nCopies(trees.size(), 0),
            trees.stream().map(RandomFilesTest::xgboost).toList());
  }

  private static JsonNode xgboost(Tree t) {
    int[] nodes = IntStream.range(0, t.splits()).filter(at -> t.columns[at] == CATEGORY).toArray();
    List<Integer> codes = new ArrayList<>();
    int[] starts = new int[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      int node = nodes[i];
      starts[i] = codes.size();
      IntStream.range(0, CODES).filter(code -> t.holds(node, code)).forEach(codes::add);
    }
    return JSON.valueToTree(
        Map.of(
            "left_children", t.ofNodes(at -> t.children[0][at], -1),
            "right_children", t.ofNodes(at -> t.children[1][at], -1),
            "split_indices", t.ofNodes(at -> t.columns[at], 0),
            "default_left", t.ofNodes(t::gapsLeft, false),
            "split_conditions", t.numbers,
            "categories_nodes", nodes,
            "categories_segments", starts,
            "categories_sizes", Arrays.stream(nodes).map(at -> Long.bitCount(t.sets[at])).toArray(),
            "categories", codes));
  }
}
