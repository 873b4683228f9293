package io.cobrastreams.machine.imported;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Reads what XGBoost's {@code save_model} writes to a name that ends in .json. */
final class XgboostJson {
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private XgboostJson() {}

  static ImportedModel read(byte[] file) throws IOException {
    JsonNode learner = field(JSON.readTree(file), "learner");
    JsonNode sizes = field(learner, "learner_model_param");
    if (sizes.path("num_target").asInt(1) > 1) {
      throw new CobraException("It predicts several targets. Fit one model for each.");
    }
    JsonNode booster = field(learner, "gradient_booster");
    if (booster.path("name").asText().equals("gblinear")) {
      throw new CobraException("Its booster \"gblinear\" is not supported. Fit it with trees.");
    }
    // Before version 3.3, dart wrapped its trees.
    JsonNode model = field(booster.has("gbtree") ? booster.get("gbtree") : booster, "model");
    JsonNode weights = (booster.has("weight_drop") ? booster : model).path("weight_drop");
    String name = field(field(learner, "objective"), "name").asText();
    Objective objective = objective(name, sizes.path("num_class").asInt());
    List<List<ProbedTrees.Tree>> trees =
        Stream.<List<ProbedTrees.Tree>>generate(ArrayList::new).limit(objective.sums()).toList();
    int[] outputs = ints(model, "tree_info");
    for (int tree = 0, used = treesUsed(learner, model, objective.sums()); tree < used; tree++) {
      trees
          .get(outputs[tree])
          .add(tree(field(model, "trees").path(tree), weights.path(tree).asDouble(1)));
    }
    if (trees.stream().anyMatch(List::isEmpty)) {
      throw new IllegalArgumentException("it has no trees");
    }
    String[] bases = StringUtils.split(field(sizes, "base_score").asText(), "[],");
    double[] intercepts = new double[objective.sums()];
    Arrays.setAll(intercepts, k -> margin(name, Float.parseFloat(bases[bases.length > 1 ? k : 0])));
    return new ProbedTrees(inputs(learner, model, sizes), objective, trees, intercepts);
  }

  private static Objective objective(String name, int classes) {
    return switch (name) {
      case "reg:squarederror",
          "reg:linear",
          "reg:squaredlogerror",
          "reg:pseudohubererror",
          "reg:absoluteerror",
          "reg:quantileerror" ->
          Objective.ofNumber(sum -> sum);
      case "count:poisson", "reg:gamma", "reg:tweedie" -> Objective.ofNumber(StrictMath::exp);
      case "reg:logistic" -> Objective.ofNumber(Objective::sigmoid);
      case "binary:logistic" -> Objective.ofTwoClasses(1);
      case "multi:softprob", "multi:softmax" -> Objective.softmax(classes);
      default -> throw Objective.unsupported(name);
    };
  }

  /** The base score is stored as a prediction, and the trees add to what gives that. */
  private static double margin(String objective, double base) {
    return switch (objective) {
      case "count:poisson", "reg:gamma", "reg:tweedie" -> StrictMath.log(base);
      case "reg:logistic", "binary:logistic" -> StrictMath.log(base / (1 - base));
      default -> base;
    };
  }

  /** A fit that stopped early keeps the rounds past its best, which its estimator leaves out. */
  private static int treesUsed(JsonNode learner, JsonNode model, int outputs) {
    int all = field(model, "trees").size();
    long best = learner.path("attributes").path("best_iteration").asInt(-1);
    int parallel = model.path("gbtree_model_param").path("num_parallel_tree").asInt(1);
    return best < 0 ? all : (int) Math.min(all, (best + 1) * outputs * parallel);
  }

  private static List<Input> inputs(JsonNode learner, JsonNode model, JsonNode sizes) {
    int count = Math.min(Row.MAX_CELLS, field(sizes, "num_feature").asInt());
    List<Input> inputs = new ArrayList<>();
    for (int column = 0; column < count; column++) {
      String name = learner.path("feature_names").path(column).asText("f" + column);
      List<String> levels = levels(model.path("cats").path("enc").path(column));
      inputs.add(levels.isEmpty() ? Input.ofNumbers(name) : Input.ofLevels(name, levels));
    }
    return inputs;
  }

  /** From version 3.1 on the levels are kept: numbers, or UTF-8 with each text's offset. */
  private static List<String> levels(JsonNode column) {
    if (!column.has("offsets")) {
      return column.path("values").valueStream().map(JsonNode::asText).toList();
    }
    int[] offsets = ints(column, "offsets");
    ByteArrayOutputStream texts = new ByteArrayOutputStream();
    Arrays.stream(ints(column, "values")).forEach(texts::write);
    byte[] bytes = texts.toByteArray();
    return IntStream.range(1, offsets.length)
        .mapToObj(
            end -> new String(bytes, offsets[end - 1], offsets[end] - offsets[end - 1], UTF_8))
        .toList();
  }

  private static ProbedTrees.Tree tree(JsonNode tree, double weight) {
    if (tree.path("tree_param").path("size_leaf_vector").asInt() > 1) {
      throw new CobraException("Its multi_output_tree is not supported. Fit one output per tree.");
    }
    int[] lefts = ints(tree, "left_children");
    int[] rights = ints(tree, "right_children");
    int[] features = ints(tree, "split_indices");
    int[] gapsLeft = ints(tree, "default_left");
    double[] numbers =
        field(tree, "split_conditions")
            .valueStream()
            .mapToDouble(number -> (float) number.asDouble(Double.NaN))
            .toArray();
    Map<Integer, List<Integer>> sets = tree.has("categories_nodes") ? sets(tree) : Map.of();
    return new ProbedTrees.Tree() {
      @Override
      public int size() {
        return lefts.length;
      }

      @Override
      public ProbedTrees.Node node(int id) {
        if (lefts[id] < 0) {
          return new ProbedTrees.Leaf(weight * numbers[id]);
        }
        boolean left = gapsLeft[id] != 0;
        List<Integer> set = sets.get(id);
        // XGBoost goes left below a threshold, and our trees at it too.
        return set == null
            ? new ProbedTrees.Split(
                new Probe.OfFloat(features[id], Probe.end(left)),
                Math.nextDown((float) numbers[id]),
                lefts[id],
                rights[id])
            : new ProbedTrees.Split(
                new Probe.OfCodes(features[id], set, false, left), 0, lefts[id], rights[id]);
      }
    };
  }

  /** Returns the codes that go right, for each node that splits a category. */
  private static Map<Integer, List<Integer>> sets(JsonNode tree) {
    int[] nodes = ints(tree, "categories_nodes");
    int[] starts = ints(tree, "categories_segments");
    int[] sizes = ints(tree, "categories_sizes");
    int[] codes = ints(tree, "categories");
    Map<Integer, List<Integer>> sets = new HashMap<>();
    for (int i = 0; i < nodes.length; i++) {
      sets.put(
          nodes[i],
          Arrays.stream(codes, starts[i], starts[i] + sizes[i]).sorted().boxed().toList());
    }
    return sets;
  }

  private static int[] ints(JsonNode parent, String name) {
    return field(parent, name).valueStream().mapToInt(JsonNode::asInt).toArray();
  }

  private static JsonNode field(JsonNode parent, String name) {
    if (!parent.has(name)) {
      throw new IllegalArgumentException("it lacks " + name);
    }
    return parent.get(name);
  }
}
