package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra.Result;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.Records;
import io.cobrastreams.format.file.Tables;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrainAndPredictTest {
  private static final int ROWS = 60;
  private static final String CSV = "a,b,kind,y\n" + rows("%s,%s,%s,%s\n");

  @TempDir Path folder;
  private Path model;

  @BeforeEach
  void nameTheModel() {
    model = folder.resolve("model.cobra");
  }

  private static Object[] values(int i) {
    return new Object[] {i / 4.0, i % 7, i % 2 == 0 ? "red" : "grün", i + 3 * (i % 7) + i % 2};
  }

  private static String rows(String template) {
    return IntStream.range(0, ROWS).mapToObj(i -> template.formatted(values(i))).collect(joining());
  }

  private Path file(byte[] bytes) throws IOException {
    return Files.write(folder.resolve("rows"), bytes);
  }

  private Result train(Path file, String label, Object... more) {
    Stream<Object> words =
        Stream.of("train", file, "--label", label, "--output", model, "--machines", "lasso,ridge");
    return Cobra.run(Stream.concat(words, Stream.of(more)).toArray());
  }

  private Result train(String csv) throws IOException {
    return train(file(csv.getBytes(UTF_8)), "y");
  }

  private Result predict(String text, Object... more) {
    Object[] words = Stream.concat(Stream.of("predict", model, "-"), Stream.of(more)).toArray();
    return new Cobra().reading(text.getBytes(UTF_8)).start(words).await();
  }

  private static List<CSVRecord> table(Result result) throws IOException {
    return CSVFormat.RFC4180
        .builder()
        .setHeader()
        .get()
        .parse(new StringReader(result.out()))
        .getRecords();
  }

  @Test
  void everyFormOfAFileGivesTheSameModel() throws IOException {
    train(CSV);
    byte[] expected = Files.readAllBytes(model);
    String objects = rows("{'a':%s,'b':%s,'kind':'%s','y':%s}\n");
    Schema schema =
        Records.recordOf("a", "'double'", "b", "'int'", "kind", "'string'", "y", "'int'");
    GenericRecord[] records =
        IntStream.range(0, ROWS)
            .mapToObj(i -> Records.record(schema, values(i)))
            .toArray(GenericRecord[]::new);

    for (byte[] form :
        List.of(
            ("Export\r\n" + CSV.replace(',', ';').replace('.', ',')).getBytes("windows-1252"),
            CSV.replace(',', '\t').getBytes(UTF_16),
            Records.json(objects),
            Records.json("[" + objects.strip().replace('\n', ',') + "]"),
            Tables.avro("deflate", records))) {
      Files.delete(model);
      assertThat(train(file(form), "y").status()).isZero();
      assertThat(model).hasBinaryContent(expected);
    }
  }

  @Test
  void trainTellsWhatItUnderstood() throws IOException {
    String csv =
        "a,b,kind,y,note,day\n"
            + rows("%s,%s,%s,%s,about %1$s,2024-01-0%2$s\n")
            + "1,,red,5,,\n1,2,red,,,\n";

    Result result = train(csv);

    assertThat(result.out())
        .containsSubsequence(
            "Learned y from 61 rows",
            "Numbers",
            "a, b (1 gap)",
            "Categories",
            "kind (2 levels)",
            "Text        note",
            "Times       day (2024-01-01 to 2024-01-06)",
            "1 row was skipped",
            "lasso",
            "ridge",
            "COBRA",
            "Saved model");
  }

  @Test
  void aStrayWordIsReportedWithItsLineAndItsColumnStaysNumbers() throws IOException {
    Result result = train(CSV + "12.5%,1,red,3\n1,1,red,tbd\n");

    assertThat(result.status()).isZero();
    assertThat(result.err()).contains("line 62: \"a\" is \"12.5%\"", "line 63: \"y\" is \"tbd\"");
    assertThat(result.out()).contains("a (1 gap)");
  }

  @Test
  void aFileWithNoHeaderTrainsOnNumberedColumns() throws IOException {
    Result result = train(file(rows("%s,%s,%s,%s\n").getBytes(UTF_8)), "c4");

    assertThat(result.err()).contains("no header");
    assertThat(result.out()).contains("Learned c4 from 60 rows");
  }

  @Test
  void aFailedFitNamesItsCauseAndWritesNothing() throws IOException {
    Result misspelt = train(file(CSV.getBytes(UTF_8)), "kinds");
    Result few = train("a,y\n1,2\n");

    assertThat(List.of(misspelt.status(), few.status())).containsOnly(1);
    assertThat(misspelt.err()).contains("\"kind\"");
    assertThat(few.err()).contains("30 rows");
    assertThat(model).doesNotExist();
  }

  @Test
  void trainNeverOverwritesItsInput() throws IOException {
    model = file(CSV.getBytes(UTF_8));

    assertThat(train(model, "y").status()).isEqualTo(2);
    assertThat(model).usingCharset(UTF_8).hasContent(CSV);
  }

  @ParameterizedTest
  @CsvSource({
    "slump.csv, Compressive Strength (28-day)(Mpa), 103",
    "concrete.csv, Concrete compressive strength, '1,030'",
    "winequality-red.csv, quality, '1,599'",
    "winequality-white.csv, quality, '4,898'",
    "abalone.csv, Rings, '4,177'",
    "auto-mpg.csv, mpg, 398",
    "auto-mpg-raw.csv, mpg, 398"
  })
  void realDataTrainsAsItIs(String name, String label, String rows) {
    Result result = train(Prerequisites.shared("data/" + name), label);

    assertThat(result.out()).contains("from " + rows + " rows").doesNotContain("Warning");
    if (name.startsWith("auto-mpg")) {
      assertThat(result.out()).containsPattern("Numbers .*horsepower \\(6 gaps\\)");
    }
  }

  @Test
  void theClosestRowsHaveTheirKeysUnlessRowsAreKeptOut() throws IOException {
    Path file = file(CSV.getBytes(UTF_8));
    String record = "kind,b,a\nred,0,0\n";

    assertThat(train(file, "y", "--key", "a", "--epsilon", 5).out())
        .containsPattern("Importance.*\\s+Column.*\\s+a ");
    assertThat(table(predict(record, "--explain", 1)).get(0).get("closest.json"))
        .endsWith("\"key\":\"0.0\",\"features\":{\"a\":0.0,\"b\":0.0,\"kind\":\"red\"}}]");

    train(file, "y", "--key", "a", "--epsilon", 5, "--no-keep-rows");
    assertThat(table(predict(record, "--explain", 1)).get(0).get("closest.json"))
        .contains("label")
        .doesNotContain("key", "features");
  }

  @Test
  void predictPrintsTheModelsPredictionsInOrder() throws IOException {
    train(CSV);
    CobraModel loaded = CobraModel.load(model);
    Row first = Row.of(Map.of("a", 9, "b", 1, "kind", "red"));
    Row second = Row.of(Map.of("a", 2, "b", 5, "kind", "grün"));
    String input = "kind,b,a\nred,1,9\ngrün,5,2\n";

    assertThat(predict(input, "--output-format", "json", "--explain", 2).out().lines())
        .containsExactlyElementsOf(
            Stream.of(first, second)
                .map(
                    row ->
                        new String(PredictionEncoder.json().encode(loaded.explain(row, 2)), UTF_8))
                .toList());
    assertThat(table(predict(input)))
        .map(row -> Double.valueOf(row.get("prediction")))
        .containsExactly(loaded.predict(first).value(), loaded.predict(second).value());
  }

  @Test
  void aBadRowKeepsItsPlaceAndTheStatusIsOne() throws IOException {
    train(CSV);
    String input = "a,b,kind\n1,2,red\n1,abc,red\n\n1\n2,3,red\n";

    Result csv = predict(input);
    Result json = predict(input, "--output-format", "json");

    assertThat(List.of(csv.status(), json.status())).containsOnly(1);
    assertThat(table(csv))
        .map(row -> row.get("error").split(":")[0])
        .containsExactly("", "line 3", "line 5", "");
    assertThat(json.out().lines())
        .map(line -> line.split("\"")[1])
        .containsExactly("prediction", "error", "error", "prediction");
    assertThat(csv.err()).contains("line 3: \"b\" is \"abc\"", "2 of 4 rows");
  }

  @Test
  void aGapIsImputedUnlessItIsToBeRefused() throws IOException {
    train(CSV);
    String input = "a,b,kind\n1,,red\n";

    assertThat(predict(input).err()).contains("1 of 1 row drew a warning", "line 2: \"b\"");
    assertThat(table(predict(input)).get(0).get("warnings")).contains("\"b\"");
    assertThat(table(predict(input, "--missing", "refuse")).get(0).get("error")).contains("\"b\"");
  }

  @Test
  void textFromUsersNeverBeginsAFormulaOrSteersTheScreen() throws IOException {
    Result trained = train(CSV.replace("a,b,kind", "=1+1,\u001b[2Jb,kind"));

    Result result = predict("=1+1,\u001b[2Jb,kind\n,1,=cmd()\n@x,1,red\n");

    assertThat(trained.out() + result.err()).doesNotContain("\u001b");
    assertThat(table(result))
        .hasSize(2)
        .flatMap(CSVRecord::toList)
        .noneMatch(cell -> cell.matches("[=@+].*"));
  }
}
