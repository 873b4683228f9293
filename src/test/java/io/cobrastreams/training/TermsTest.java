package io.cobrastreams.training;

import static io.cobrastreams.training.Tables.at5;
import static io.cobrastreams.training.Tables.error;
import static io.cobrastreams.training.Tables.fit;
import static io.cobrastreams.training.Tables.rows;
import static io.cobrastreams.training.Tables.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Tables.Recipe;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Free text and categories of many levels. */
class TermsTest {
  private static final Recipe MANY_LEVELS =
      (row, y, random) -> {
        int shop = random.nextInt(300);
        int item = random.nextInt(300);
        row.text("shop", "s" + shop).text("item", "i" + item);
        return y + shop % 11 + item % 7;
      };

  @ParameterizedTest
  @CsvSource({"' ', 97, renovated, RENOVATED!", "' ', 1072, ремонт, Ремонтом", "'', 20000, 海景, 海景"})
  void wordsAreLearnedInAnyScript(String space, int firstLetter, String good, String asWritten) {
    CobraModel model =
        fit(
            rows(
                400,
                1,
                (row, y, random) -> {
                  boolean better = random.nextBoolean();
                  row.text(
                      "note",
                      words(random, firstLetter, space)
                          + space
                          + (better ? good : "")
                          + space
                          + words(random, firstLetter, space));
                  return y + (better ? 20 : 0);
                }));
    String filler = words(new Random(5), firstLetter, space);

    double gain =
        at5(model, "note", filler + space + asWritten + space + filler).value()
            - at5(model, "note", filler + space + filler).value();

    assertThat(gain).isBetween(8.0, 30.0);
  }

  @Test
  void twoCategoriesOfHundredsOfLevelsAreLearnedInANarrowVector() {
    CobraModel model = fit(rows(3000, 1, MANY_LEVELS));

    assertThat(error(model, rows(500, 2, MANY_LEVELS))).isLessThan(0.45);
    assertThat(model.schema().width()).isLessThan(20);
    assertThat(at5(model, "shop", "new", "item", "i3").value()).isCloseTo(25 + 5 + 3, within(1.5));
  }

  @Test
  void theReportedErrorIsThatOfNewRecordsThoughLevelsHaveFewRows() {
    CobraModel model = fit(rows(600, 1, MANY_LEVELS), "ridge", "boosting");

    assertThat(model.report().error())
        .isGreaterThan(0.95 * error(model, rows(1000, 2, MANY_LEVELS)));
  }

  @Test
  void machinesLearnLargeLevelsFromTheNumbersThatRecordsGet() {
    Recipe largeLevels =
        (row, y, random) -> {
          int shop = random.nextInt(15);
          row.text("shop", "s" + shop);
          return y + shop;
        };
    TrainingSettings settings = settings().build();
    TrainingSet sample = TrainingSet.of(rows(4500, 1, largeLevels), settings, Long.MAX_VALUE / 4);
    Cut cut = Cut.of(sample, settings, 1);

    Dataset learned = cut.encodings().encodedRows();
    Dataset served = cut.retainedAsServed();

    assertThat(cut.encoding().used()).isNotEmpty();
    for (int place : cut.encoding().used()) {
      assertThat(learned.column(place)).isEqualTo(served.column(place));
    }
  }

  @Test
  void aCutFitsItsEncodingOnTheMachinesRowsAlone() {
    CobraModel model = fit(rows(1000, 1, MANY_LEVELS), settings().cut(0.5));

    assertThat(model.report().error())
        .isCloseTo(error(model, rows(1000, 2, MANY_LEVELS)), withinPercentage(20));
  }

  @Test
  void randomWordsAndOneLevelARowGiveNoSkillAndDoNoHarm() {
    Recipe noise =
        (row, y, random) -> {
          row.text("note", words(random, 'a', " "))
              .text("ticket", "t" + random.nextLong())
              .text("pair", "p" + random.nextInt(250));
          return y;
        };
    List<Row> test = rows(500, 2, noise);
    CobraModel without = fit(rows(500, 1, (row, y, random) -> y), "ridge", "boosting");
    CobraModel with =
        fit(rows(500, 1, noise), settings("ridge", "boosting").type("ticket", ColumnKind.CATEGORY));

    assertThat(error(with, test)).isCloseTo(error(without, test), withinPercentage(3));
    assertThat(with.report().error()).isCloseTo(without.report().error(), withinPercentage(3));
  }

  @Test
  void theOrderOfTheRowsAndTheThreadsChangeNothing() {
    List<Row> rows =
        new ArrayList<>(
            rows(
                300,
                1,
                (row, y, random) -> {
                  row.text("note", words(random, 'a', " "));
                  return MANY_LEVELS.label(row, y, random);
                }));
    byte[] first = fit(rows).toBytes();
    Collections.shuffle(rows, new Random(1));

    assertThat(fit(rows, settings().threads(3)).toBytes()).isEqualTo(first);
  }

  @Test
  void textPastTheLimitIsCutWithAWarning() {
    CobraModel model =
        fit(
            rows(
                60,
                1,
                (row, y, random) -> {
                  row.text("note", (words(random, 'a', " ") + " ").repeat(50));
                  return y;
                }));

    assertThat(model.report().warnings())
        .singleElement()
        .asString()
        .contains("longer than 1,000 characters in 60 rows");
    assertThat(at5(model, "note", "so long ".repeat(100_000)).warnings())
        .singleElement()
        .asString()
        .contains("first 1,000 characters");
  }

  /** Returns five of 200 made-up words. */
  private static String words(Random random, int firstLetter, String space) {
    return random
        .ints(5, 0, 200)
        .mapToObj(
            word ->
                new String(
                    new Random(word * 7919L).ints(5, firstLetter, firstLetter + 26).toArray(),
                    0,
                    5))
        .collect(Collectors.joining(space));
  }

  @Test
  void underTimeALevelIsEncodedByEarlierRowsAlone() {
    AtomicInteger day = new AtomicInteger();
    // Each shop's rows are of one day, so only labels of that day could tell its effect.
    Recipe shopOfTheDay =
        (row, y, random) -> {
          int shop = day.getAndIncrement() / 5;
          row.text("at", LocalDate.EPOCH.plusDays(20_000L + shop).toString())
              .text("shop", "s" + shop);
          return y + 10 * new Random(shop * 2_654_435_761L).nextGaussian();
        };
    List<Row> rows = rows(600, 1, shopOfTheDay);

    assertThat(fit(rows, settings().time("at")).report().error()).isGreaterThan(50);
    assertThat(fit(rows, settings().ignore(List.of("at"))).report().error()).isLessThan(10);
  }
}
