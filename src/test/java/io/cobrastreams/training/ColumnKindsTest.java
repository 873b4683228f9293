package io.cobrastreams.training;

import static io.cobrastreams.training.Tables.at5;
import static io.cobrastreams.training.Tables.error;
import static io.cobrastreams.training.Tables.fit;
import static io.cobrastreams.training.Tables.rows;
import static io.cobrastreams.training.Tables.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Tables.Recipe;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Columns as people have them, from the rows to a stored model's predictions. */
class ColumnKindsTest {
  private static final LocalDate START = LocalDate.of(2023, 1, 2);
  private static final Recipe ZIP_CODES =
      (row, y, random) -> {
        int town = random.nextInt(60);
        row.text("place", "0" + (1000 + 100 * town));
        return y + 10 * (town * 7 % 5);
      };

  @Test
  void currenciesAndPercentagesAreNumbers() {
    CobraModel model =
        fit(
            rows(
                200,
                1,
                (row, y, random) -> {
                  int cost = random.nextInt(5000);
                  int discount = 5 * random.nextInt(9);
                  row.text("cost", String.format(Locale.US, "$%,d.00", cost))
                      .text("discount", discount + "%");
                  return y + cost / 100.0 + discount;
                }));

    assertNear(at5(model, "cost", "$4,000.00", "discount", "30.5%"), 95.5);
    assertThat(at5(model, "cost", "4000", "discount", "30 %").warnings()).isEmpty();
    assertThat(at5(model, "cost", "$1", "discount", "0.3").warnings())
        .singleElement()
        .asString()
        .contains("no unit");
    assertThatThrownBy(() -> at5(model, "cost", "€4,000.00", "discount", "30%"))
        .hasMessageContaining("\"cost\" is \"€4,000.00\", where the model needs a number such as");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%,.2f €", "%,.0f €"})
  void aColumnShowsWhetherItsPointsGroupThousands(String format) {
    CobraModel model =
        fit(
            rows(
                200,
                1,
                (row, y, random) -> {
                  double cost = random.nextInt(5000);
                  row.text("cost", String.format(Locale.GERMANY, format, cost));
                  return y + cost / 100;
                }));

    assertNear(at5(model, "cost", "2.500 €"), 50);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1})
  void fullWidthDigitsAreNumbers(double share) {
    CobraModel model =
        fit(
            rows(
                200,
                1,
                (row, y, random) -> {
                  int depth = random.nextInt(-2000, 3000);
                  String cell = Double.toString(depth / 100.0);
                  row.text("depth", random.nextDouble() < share ? fullWidth(cell) : cell);
                  return y + depth / 100.0;
                }));

    assertNear(at5(model, "depth", "－１２．５"), 12.5);
    assertNear(at5(model, "depth", "-12.5"), 12.5);
  }

  @ParameterizedTest
  @CsvSource({"store_id,1500,'1,500'", "store_id,1500,１５００", "place,01500,０１５００"})
  void aCodeThatLooksLikeAnAmountLeavesItsColumnACategory(String name, String code, String odd) {
    AtomicInteger count = new AtomicInteger();
    CobraModel model =
        fit(
            rows(
                200,
                1,
                (row, y, random) -> {
                  row.text(name, count.getAndIncrement() == 0 ? odd : code + random.nextInt(8));
                  return y;
                }));

    assertThat(feature(model, name).kind()).isEqualTo(ColumnKind.CATEGORY);
  }

  @Test
  void mixedUnitsAreNeverReadAsOne() {
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  int weight = 1 + random.nextInt(50);
                  boolean pounds = random.nextInt(3) == 0;
                  row.text("weight", weight + (pounds ? " lb" : "kg"));
                  return y + (pounds ? 0.45 : 1) * weight;
                }));

    assertNear(at5(model, "weight", "40 KG"), 65);
    assertNear(at5(model, "weight", "40 lb"), 43);
    assertThat(model.report().warnings()).singleElement().asString().contains("in kg", "in lb");
    for (String unknown : List.of("40", "40 g")) {
      assertThatThrownBy(() -> at5(model, "weight", unknown))
          .isInstanceOf(BadRecordException.class);
    }
  }

  @ParameterizedTest
  @CsvSource({"True,False", "1,0", "yes,no", "Y,N", "1,", "true,"})
  void yesAndNoMatchInAnySpelling(String yes, String no) {
    CobraModel model =
        fit(
            rows(
                200,
                1,
                (row, y, random) -> {
                  boolean promo = random.nextBoolean();
                  row.text("promo", promo ? yes : no == null ? "" : no);
                  return y + (promo ? 50 : 0);
                }));

    List.of("TRUE", "1", "1.0", "t", "Yes")
        .forEach(cell -> assertNear(at5(model, "promo", cell), 75));
    List.of("false", "0", "F", " no").forEach(cell -> assertNear(at5(model, "promo", cell), 25));
  }

  @Test
  void codesWithLeadingZerosAreCategoriesThoughARecordDropsTheZero() {
    CobraModel model = fit(rows(600, 1, ZIP_CODES));

    assertThat(error(model, rows(200, 2, ZIP_CODES))).isLessThan(0.4);
    assertThat(at5(model, "place", "1500").value()).isEqualTo(at5(model, "place", "01500").value());
  }

  @ParameterizedTest
  @ValueSource(strings = {"Unnamed: 0", "index", "id", "customerId", "Row No"})
  void aRowIndexIsLeftOutWithANote(String name) {
    List<Row> sorted =
        IntStream.range(0, 100).mapToObj(i -> Row.of(Map.of(name, i, "a", i % 7, "y", i))).toList();

    assertThat(fit(sorted).report().leftOut()).containsOnlyKeys(name);
    assertThat(fit(sorted, settings().type(name, ColumnKind.NUMBER)).report().leftOut()).isEmpty();
  }

  @Test
  void aTimeInMillisecondsStopsAtTheEndOfTheTrainingRows() {
    AtomicInteger second = new AtomicInteger();
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  row.number("event_ms", 1_790_000_000_000L + 1000.0 * second.get());
                  return y + second.getAndIncrement() / 100.0;
                }));

    assertNear(at5(model, "event_ms", "1792592300000"), 28);
    assertThat(model.report().warnings())
        .singleElement()
        .asString()
        .contains("--time \"event_ms\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"yyyy-MM-dd", "dd/MM/yyyy", "MM/dd/yyyy", "yyyyMMdd", "d MMM yyyy"})
  void aDateGivesItsWeekday(String pattern) {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.US);
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  LocalDate day = START.plusDays(random.nextInt(200));
                  row.text("day", format.format(day));
                  return y + (day.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) >= 0 ? 20 : 0);
                }));

    assertNear(at5(model, "day", format.format(LocalDate.of(2024, 3, 2))), 45);
    assertNear(at5(model, "day", "2024-03-05"), 25);
    assertThatThrownBy(() -> at5(model, "day", "soon")).hasMessageContaining("needs a time");
  }

  @Test
  void datesThatDoNotShowTheirOrderAreLeftOutUntilItIsGiven() {
    List<Row> rows =
        rows(
            100,
            1,
            (row, y, random) -> {
              row.text("month", "01/%02d/2023".formatted(1 + random.nextInt(12)));
              return y;
            });

    assertThat(fit(rows).report().leftOut().get("month"))
        .contains("--time-format day-first or month-first");
    assertThat(feature(fit(rows, settings().timeFormat(TimeFormat.DAY_FIRST)), "month").summary())
        .isEqualTo("2023-01-01 to 2023-12-01");
  }

  @Test
  void underTimeADateIsAlsoAnAge() {
    AtomicInteger day = new AtomicInteger();
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  LocalDate now = START.plusDays(day.getAndIncrement());
                  int age = random.nextInt(100);
                  row.text("at", now.toString()).text("joined", now.minusDays(age).toString());
                  return y + age;
                }),
            settings().time("at"));

    assertThat(at5(model, "at", "2023-11-30", "joined", "2023-11-20").output(0))
        .isCloseTo(35, within(2.0));
  }

  @Test
  void aRareSpellingJoinsItsLevelButCaseTellsFrequentLevelsApart() {
    List<String> towns = List.of("Paris", "Besançon", "a", "A");
    AtomicInteger count = new AtomicInteger();
    CobraModel model =
        fit(
            rows(
                200,
                1,
                (row, y, random) -> {
                  int town = count.get() % 4;
                  row.text("town", count.getAndIncrement() == 0 ? "PARIS" : towns.get(town));
                  return y + 10 * town;
                }));

    assertThat(feature(model, "town").levels()).containsExactlyInAnyOrderElementsOf(towns);
    assertNear(at5(model, "town", " BESANC\u0327ON"), 35);
    assertNear(at5(model, "town", "a"), 45);
    assertNear(at5(model, "town", "A"), 55);
  }

  @Test
  void aGapIsToldFromTheMedian() {
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  boolean gap = random.nextInt(5) == 0;
                  row.number("score", gap ? Double.NaN : 600 + random.nextInt(21));
                  return y + (gap ? 60 : 0);
                }));

    assertNear(at5(model), 85);
    assertNear(at5(model, "score", "610"), 25);
  }

  @Test
  void aFieldThatIsLeftOutWhenItIsZeroIsLearned() {
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  int kids = random.nextInt(4);
                  if (kids > 0) {
                    row.number("kids", kids);
                  }
                  return y + 20 * kids;
                }));

    assertNear(at5(model), 25);
    assertNear(at5(model, "kids", "2"), 65);
  }

  @Test
  void sparseRecordsAreScoredWhenTheTrainingRowsAreSparseToo() {
    CobraModel model =
        fit(
            IntStream.range(0, 300)
                .mapToObj(
                    i ->
                        Row.of(
                            Map.of(
                                "c" + i % 4,
                                1 + i % 5,
                                "d" + i % 3,
                                1 + i % 7,
                                "y",
                                (1 + i % 4) * (1 + i % 5) + 2 * (1 + i % 7))))
                .toList());

    assertNear(model.predict(Row.of(Map.of("c2", 4, "d0", 4))), 20);
    assertThatThrownBy(() -> model.predict(Row.of(Map.of("other", 1))))
        .hasMessageContaining("lacks 7 of");
  }

  @Test
  void aGivenTypeOverridesWhatAColumnLooksLike() {
    List<Row> rows = rows(100, 1, ZIP_CODES);

    for (ColumnKind kind : List.of(ColumnKind.NUMBER, ColumnKind.TEXT, ColumnKind.CATEGORY)) {
      assertThat(feature(fit(rows, settings().type("PLACE", kind)), "place").kind())
          .isEqualTo(kind);
    }
    assertThatThrownBy(() -> fit(rows, settings().type("a", ColumnKind.TIME)))
        .hasMessageContaining("--type makes \"a\" a time, but");
    assertThat(fit(rows, settings().type("plase", ColumnKind.TEXT)).report().warnings())
        .singleElement()
        .asString()
        .contains("Did you mean \"place\"?");
  }

  @Test
  void aPlugInFindsNumbersAndOneHotCategoriesFirstAndThePaperNothingElse() {
    List<Row> rows =
        rows(
            1000,
            1,
            (row, y, random) -> {
              row.text("_cost", "$" + random.nextInt(5000) + "." + random.nextInt(10))
                  .text("_note", "note " + random.nextInt());
              row.text("shop", "s" + random.nextInt(100))
                  .number("z", random.nextBoolean() ? Double.NaN : random.nextInt(9));
              return y;
            });
    Row record = Row.of(Map.of("a", 1, "b", 2, "_cost", "$7", "_note", "x", "shop", "s1", "z", 3));

    double[] paper =
        fit(rows, settings().preset(TrainingSettings.Preset.PAPER))
            .schema()
            .encodeLeniently(record);
    double[] plugIn = fit(rows, "median").schema().encodeLeniently(record);

    assertThat(paper).startsWith(1, 2).endsWith(3);
    assertThat(paper.length).isBetween(95, 103);
    assertThat(plugIn).startsWith(paper).hasSizeGreaterThan(paper.length);
  }

  private static String fullWidth(String ascii) {
    StringBuilder wide = new StringBuilder();
    ascii.chars().forEach(plain -> wide.appendCodePoint(plain - '0' + '０'));
    return wide.toString();
  }

  private static Feature feature(CobraModel model, String name) {
    return model.schema().features().stream()
        .filter(f -> f.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static void assertNear(Prediction prediction, double expected) {
    assertThat(prediction.value()).isCloseTo(expected, within(0.6));
  }
}
