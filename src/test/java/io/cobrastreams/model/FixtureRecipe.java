package io.cobrastreams.model;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.testing.OwnModels;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.StoredLabels;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingHistory;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Combine;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How one fixture is fitted. Between them the recipes must use every part of the stored format.
 *
 * @param row draws the row of a number. Those from {@code rows} on are the records to predict.
 */
record FixtureRecipe(
    String name,
    int rows,
    BiFunction<Integer, Random, Row> row,
    TrainingSettings.Builder settings) {
  /** The recipe of a trainer's model, which has drawn from more rows and entities than it holds. */
  private static final String SAMPLED = "time-sampled";

  private static final List<String> TOWNS = List.of("Lyon", "Nice", "Metz");
  private static final List<String> WORDS =
      List.of(
          "quiet", "bright", "damp", "old", "garden", "roof", "street", "view", "café", "stairs");

  static List<FixtureRecipe> all() {
    return Stream.concat(ofTables().stream(), inTime().stream()).toList();
  }

  private static List<FixtureRecipe> ofTables() {
    return List.of(
        new FixtureRecipe(
            "columns", 240, FixtureRecipe::house, using("lasso", "boosting", "column:guess")),
        new FixtureRecipe("default", 80, FixtureRecipe::curve, using().keepRows(false)),
        new FixtureRecipe(
            "machines",
            80,
            FixtureRecipe::curve,
            using("ridge", "knn", "kernel", "extra-trees", "ridge-boosting", "median")),
        new FixtureRecipe(
            "paper",
            80,
            FixtureRecipe::curve,
            using("ridge", "tree").preset(Preset.PAPER).cuts(3).combine(Combine.MEDIAN)),
        new FixtureRecipe(
            "imported",
            80,
            (i, random) -> OwnModels.house(random, Double::toString).build(),
            using(
                "ridge",
                OwnModels.machine("lightgbm-number.txt"),
                OwnModels.machine("xgboost-number.json"))),
        new FixtureRecipe(
            "imported-classes",
            80,
            (i, random) -> OwnModels.house(random, y -> y > 2 ? "yes" : "no").build(),
            using("logistic", OwnModels.machine("lightgbm-two.txt"))),
        new FixtureRecipe("repeats", 200, FixtureRecipe::repeated, using("ridge")),
        new FixtureRecipe("sparse", 100, FixtureRecipe::basket, using("ridge", "logistic")),
        new FixtureRecipe("two-classes", 200, FixtureRecipe::churn, using()),
        new FixtureRecipe(
            "many-classes", 90, FixtureRecipe::sector, using("logistic", "knn", "tree").cuts(2)));
  }

  private static List<FixtureRecipe> inTime() {
    return List.of(
        new FixtureRecipe(
            "time",
            300,
            (i, random) -> reading(i, 2, random, false),
            timed(
                using(
                    "ridge",
                    "boosting-change",
                    "ridge-boosting",
                    "last-label",
                    "same-slot-day",
                    "same-slot-week"))),
        new FixtureRecipe(
            "time-classes",
            240,
            (i, random) -> reading(i, 170, random, true),
            timed(using("logistic", "ridge"))),
        new FixtureRecipe(
            "default-label",
            200,
            (i, random) -> reading(i, 2, random, false),
            timed(using("ridge")).defaultLabel("7")),
        new FixtureRecipe(
            "events",
            1300,
            FixtureRecipe::alarm,
            timed(using("logistic", "boosting")).by(List.of("pole"))),
        new FixtureRecipe(
            SAMPLED, 2400, FixtureRecipe::oneOfManyMeters, timed(using("ridge", "last-label"))),
        new FixtureRecipe(
            "alike",
            400,
            (i, random) -> reading(i, 2, random, false),
            timed(using("ridge", "boosting-level", "smoothing"))),
        new FixtureRecipe(
            "horizon",
            500,
            FixtureRecipe::sale,
            using("ridge", "median-boosting-season", "theta")
                .time("at")
                .entity("store,item")
                .horizon(3)
                .defaultLabel(1)
                .holidays("FR")
                .missingValues(List.of("none"))));
  }

  CobraModel fit() {
    TrainingSettings built = settings.build();
    List<Row> all = draw(0, rows);
    if (!name.equals(SAMPLED)) {
      return new Trainer(built).train(all);
    }
    LabelScan labels = LabelScan.of(built.timeline().orElseThrow(), all);
    TrainingHistory history =
        new TrainingHistory(
            new LabelSurvey(built, all), labels, 300, StoredLabels.OF_SAMPLED_ENTITIES);
    CobraModel model = new Trainer(built).validate(history, Progress.SILENT).model();
    return model.withStoredHistory(model.storedHistory().endingAt(List.of(1300L, 1100L)));
  }

  List<Row> draw(int from, int to) {
    // Seeds that lie close would give like first numbers.
    return IntStream.range(from, to)
        .mapToObj(i -> row.apply(i, new Random(i * 0x9E3779B97F4A7C15L)).withKey("row-" + i))
        .toList();
  }

  private static TrainingSettings.Builder using(String... machines) {
    return TrainingSettings.forLabel("y").machines(List.of(machines)).gridSize(10).threads(1);
  }

  private static TrainingSettings.Builder timed(TrainingSettings.Builder settings) {
    return settings
        .time("at")
        .entity("meter")
        .labelDelay(Duration.ofHours(2))
        .timeZone(ZoneId.of("Asia/Kolkata"));
  }

  /** Every kind of column, with gaps, and a skewed label. */
  private static Row house(int i, Random random) {
    double area = 20 + random.nextInt(1000) / 10.0;
    int town = random.nextInt(3);
    int agent = random.nextInt(70);
    int weight = random.nextInt(400);
    boolean lift = random.nextBoolean();
    List<String> note = random.ints(6, 0, WORDS.size()).mapToObj(WORDS::get).toList();
    double level =
        Math.exp(
            area / 35
                + town / 2.0
                + agent % 2
                + (note.contains("damp") ? -1 : 0)
                + (lift ? 0.3 : 0));
    Row.Builder row = Row.builder();
    row.text("area", i % 11 == 0 ? "" : i % 37 == 0 ? "unknown" : Double.toString(area));
    row.text("town", i % 13 == 0 ? "" : i % 50 == 1 ? "LYON" : TOWNS.get(town));
    row.text("agent", (agent % 2 == 0 ? "north " : "south ") + "office " + agent);
    row.text("note", i % 17 == 0 ? "" : String.join(" ", note));
    row.text(
        "listed",
        i % 19 == 0
            ? ""
            : i % 41 == 0 ? "never" : "" + LocalDate.of(2021, 1, 1).plusDays(random.nextInt(1200)));
    row.text("load", weight / 10 + "," + weight % 10 + (i % 3 == 0 ? " kg" : " lb"));
    row.text("lift", lift ? "yes" : "no");
    row.text("cellar", i < 240 ? "" + i % 2 : i % 2 == 0 ? "no" : "true");
    row.number("floors", i % 60 == 5 ? 999_999 : random.nextInt(90) / 10.0);
    row.number("guess", Math.rint(level * random.nextDouble(0.3, 1.7)));
    return row.text("id", "h" + i)
        .number("y", level * Math.exp(0.3 * random.nextGaussian()))
        .build();
  }

  /**
   * An alarm follows a rise of the wind since the row before, or a loose pole. The first days had
   * false ones too.
   */
  private static Row alarm(int i, Random random) {
    IntUnaryOperator wind = row -> new SplittableRandom(row).nextInt(50);
    int pole = random.nextInt(60);
    boolean loose = pole % 6 == 0;
    return Row.builder()
        .text("at", "" + LocalDate.of(2024, 3, 1).atStartOfDay().plusMinutes(8L * i))
        .text("meter", "m")
        .text("pole", "p" + pole)
        .number("wind", wind.applyAsInt(i))
        .text(
            "y",
            i % 40 == 7
                ? ""
                : loose
                        || wind.applyAsInt(i) > wind.applyAsInt(i - 1) + 15
                        || (i < 500 && random.nextBoolean())
                    ? "yes"
                    : "no")
        .build();
  }

  private static Row curve(int i, Random random) {
    double a = random.nextDouble(-2, 2);
    double b = Math.exp(1.5 * random.nextGaussian());
    double y = a * a + Math.log(b) + 0.1 * random.nextGaussian();
    return Row.builder().number("a", a).number("b", b).number("y", y).build();
  }

  /** Few distinct rows, whose labels no line fits. */
  private static Row repeated(int i, Random random) {
    int a = random.nextInt(5);
    int b = random.nextInt(5);
    double y = (7 * a + 3 * b * b + a * b) % 5 - 2 + random.nextGaussian();
    return Row.builder().number("a", a).number("b", b).number("y", y).build();
  }

  /** Most fields are left out, and now and then the label. */
  private static Row basket(int i, Random random) {
    Row.Builder row = Row.builder();
    double total = 0;
    for (int item : random.ints(0, 8).distinct().limit(2).toArray()) {
      int count = 1 + random.nextInt(9);
      row.number("item" + item, count);
      total += item * count;
    }
    return row.text("y", i % 30 == 0 ? "" : Double.toString(total + random.nextGaussian())).build();
  }

  private static Row churn(int i, Random random) {
    double a = random.nextGaussian();
    int shop = random.nextInt(90);
    boolean leaves = 2 * a + (shop % 2 == 0 ? 2 : -2) + random.nextGaussian() > 0;
    return Row.builder()
        .number("a", a)
        .text("shop", (shop % 2 == 0 ? "big " : "small ") + shop)
        .text("y", leaves ? "Yes" : "No")
        .build();
  }

  private static Row sector(int i, Random random) {
    double a = random.nextGaussian();
    double b = random.nextGaussian();
    String y = a * a + b * b < 0.6 ? "10%" : a + 0.3 * random.nextGaussian() < 0 ? "west" : "öst";
    return Row.builder().number("a", a).number("b", b).text("y", y).build();
  }

  /** Two meters that are read every so many hours. */
  private static Row reading(int i, int step, Random random, boolean classes) {
    int hour = i / 2 * step;
    Instant at = Instant.parse("2024-01-01T00:00:00Z").plus(Duration.ofHours(hour));
    double load = random.nextDouble();
    double wave = 10 * Math.sin(2 * Math.PI * hour / 24) + 20 * load * load + random.nextGaussian();
    Row.Builder row = Row.builder().text("at", at.toString()).text("meter", "m" + i % 2);
    row.text("checked", at.minus(Duration.ofHours(random.nextInt(500))).toString());
    row.number("load", load);
    return classes
        ? row.text("y", wave > 8 ? "high" : "low").build()
        : row.number("y", 40 + 20 * (i % 2) + hour / 20.0 + wave).build();
  }

  private static Row oneOfManyMeters(int i, Random random) {
    return Row.builder()
        .text("at", Instant.ofEpochSecond(1_700_000_000L + 3600L * (i / 48)).toString())
        .text("meter", "m" + i % 48)
        .number("y", i % 48 + 5 * Math.sin(i / 180.0) + random.nextGaussian())
        .build();
  }

  /** Four items a day, which sell more on a month's first day. */
  private static Row sale(int i, Random random) {
    LocalDate day = LocalDate.of(2024, 1, 1).plusDays(i / 4);
    int price = 5 + random.nextInt(4);
    return Row.builder()
        .text("at", day.atStartOfDay(ZoneId.of("Europe/Paris")).toOffsetDateTime().toString())
        .text("store", TOWNS.get(i % 2))
        .text("item", i % 4 < 2 ? "Tea" : "Rye")
        .text("price", i % 50 == 7 ? "none" : Integer.toString(price))
        .number(
            "y",
            (day.getDayOfMonth() == 1 ? 20 : 1) * (1 + i % 4) * (12 - price + random.nextInt(3))
                + Math.rint(60 + 50 * Math.sin(i / 23.0) * Math.sin(i / 61.0)))
        .build();
  }
}
