package io.cobrastreams.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Models that LightGBM, XGBoost and skl2onnx saved, by own_models.py, and stand-ins for such. */
public final class OwnModels {
  public static final Path SMALL = Path.of("src/test/resources/io/cobrastreams/machine/imported");

  private OwnModels() {}

  public static String machine(String name) {
    return "file:" + SMALL.resolve(name);
  }

  public static byte[] bytes(String name) {
    return Fixtures.bytes("machine/imported/" + name);
  }

  /** Returns the names of the models in a folder. */
  public static List<String> in(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches(".*\\.(txt|json|onnx)"))
          .sorted()
          .toList();
    }
  }

  /** Checks a model, once stored and loaded again, against what its library said of each row. */
  public static void assertAgreesWithItsLibrary(Path folder, String name) throws IOException {
    CobraModel model = CobraModel.fromBytes(CobraModel.load(folder.resolve(name)).toBytes());
    List<Row> rows = RowFile.read(folder.resolve("rows.csv")).rows();
    List<String> expected = Files.readAllLines(folder.resolve(name + ".expected"));
    // LightGBM adds doubles, and the others floats.
    double rounding = name.endsWith(".txt") ? 1e-12 : 1e-5;
    assertThat(rows).isNotEmpty().hasSameSizeAs(expected);
    for (int row = 0; row < rows.size(); row++) {
      Prediction said = model.predict(rows.get(row));
      String[] theirs = expected.get(row).split(",");
      assertThat(said.isClass() ? said.classification().classes().size() : 1)
          .isEqualTo(theirs.length);
      for (int at = 0; at < theirs.length; at++) {
        double wanted = Double.parseDouble(theirs[at]);
        assertThat(said.isClass() ? said.classification().probability(at) : said.value())
            .as("%s, row %s", name, row)
            .isCloseTo(wanted, within(rounding * Math.max(1, Math.abs(wanted))));
      }
    }
  }

  /** Draws a row as own_models.py does, with its number under "y". */
  public static Row.Builder house(Random random, DoubleFunction<String> label) {
    List<String> towns = List.of("Lyon", "Nice", "Metz", "Sète", "Pau", "Albi", "Brest");
    int town = random.nextInt(towns.size());
    int shop = random.nextInt(40);
    int floors = random.nextInt(-2, 5);
    double area = random.nextGaussian();
    double age = -Math.log(random.nextDouble());
    double y = 2 * area + town % 3 + shop % 2 + (floors == 0 ? 1 : 0) + Math.sin(3 * age);
    return Row.builder()
        .number("area", area)
        .text("town", towns.get(town))
        .number("floor count", floors)
        .number("shop", 100 + 10 * shop)
        .number("age", age)
        .text("y", label.apply(y + 0.5 * random.nextGaussian()));
  }

  public static List<Row> houses(int count, long seed, DoubleFunction<String> label) {
    Random random = new Random(seed);
    return Stream.generate(() -> house(random, label).build()).limit(count).toList();
  }

  /**
   * Returns a LightGBM file of one tree that is a table of the column "x".
   *
   * @param outputs by the rising values of x, each of which has the leaf of what is nearest to it
   */
  public static byte[] table(SortedMap<Double, Double> outputs) {
    List<Double> xs = List.copyOf(outputs.keySet());
    String[][] splits = new String[3][xs.size() - 1];
    halve(xs, 0, xs.size(), new int[1], splits);
    return """
        tree
        version=v4
        num_class=1
        num_tree_per_iteration=1
        objective=regression
        feature_names=x
        feature_infos=[0:1]
        Tree=0
        split_feature=%s
        decision_type=%1$s
        threshold=%s
        left_child=%s
        right_child=%s
        leaf_value=%s
        end of trees
        """
        .formatted(
            "0 ".repeat(xs.size() - 1),
            String.join(" ", splits[0]),
            String.join(" ", splits[1]),
            String.join(" ", splits[2]),
            StringUtils.join(outputs.values(), ' '))
        .getBytes(UTF_8);
  }

  private static int halve(List<Double> xs, int from, int to, int[] next, String[][] splits) {
    if (to - from == 1) {
      return ~from;
    }
    int node = next[0]++;
    int middle = (from + to) / 2;
    splits[0][node] = Double.toString((xs.get(middle - 1) + xs.get(middle)) / 2);
    splits[1][node] = Integer.toString(halve(xs, from, middle, next, splits));
    splits[2][node] = Integer.toString(halve(xs, middle, to, next, splits));
    return node;
  }
}
