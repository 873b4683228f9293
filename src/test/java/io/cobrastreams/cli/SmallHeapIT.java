package io.cobrastreams.cli;

import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static java.util.Map.entry;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.cli.Cobra.Result;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.LimitsTest;
import io.cobrastreams.format.LimitsTest.Limit;
import io.cobrastreams.format.file.BinaryTables;
import io.cobrastreams.format.registry.ProtobufLimits;
import io.cobrastreams.http.Tensors;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.HourlyMeters;
import java.io.IOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.Binary;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Limits and large files, in a JVM of their own with little memory. */
class SmallHeapIT {
  @TempDir static Path folder;
  private static Path large;
  private static Path model;

  @BeforeAll
  static void writeAFileLargerThanTheHeap() throws IOException {
    large = folder.resolve("large.csv");
    try (Writer out = Files.newBufferedWriter(large)) {
      out.write("a,b,y,note\n");
      for (int i = 0; i < 60_000; i++) {
        out.write(
            i % 101 + "," + i % 7 + "," + (i % 101 + i % 7) + "," + "n".repeat(1_200) + i + "\n");
      }
    }
    Path small =
        Files.writeString(
            folder.resolve("small.csv"), "a,b,y\n" + each(40, "%1$s,1%1$s,%1$s", "\n"));
    model = folder.resolve("model");
    Cobra.run("train", small, "--label", "y", "--machines", "ridge", "--output", model);
  }

  /** Runs {@code predict} on each file, and prints what it said. One JVM serves for them all. */
  static final class PredictEach {
    public static void main(String[] args) {
      for (int file = 1; file < args.length; file++) {
        Result result = Cobra.run("predict", args[0], args[file]);
        System.out.println(result.status() + " " + result.err().replace('\n', ' '));
      }
    }
  }

  @Test
  void aRowJustPastAnyLimitIsRefusedByName() throws Exception {
    List<Limit> limits = LimitsTest.limits().toList();
    List<Object> words = new ArrayList<>(List.of(model));
    for (Limit limit : limits) {
      words.add(
          Files.write(folder.resolve("past" + words.size()), limit.sized().file(limit.most() + 1)));
    }

    List<String> said = java("256m", PredictEach.class, words.toArray()).out().lines().toList();

    assertThat(said)
        .zipSatisfy(
            limits,
            (line, limit) ->
                assertThat(line).startsWith("1 ").contains("limit of " + limit.name()));
  }

  @Test
  void aFileThatWouldFillTheHeapIsRefusedByName() throws Exception {
    Random random = new Random(1);
    String text = "x".repeat(500_000);
    byte[] noise = new byte[900_000];
    random.nextBytes(noise);
    List<Map.Entry<String, Callable<byte[]>>> files =
        List.of(
            entry(
                "too large for the heap",
                () -> json("{'a':{" + each(600_000, "'%s':1", ",") + "}}")),
            entry(
                "too large for the heap",
                () -> json("{'a':{'0':1," + each(600, "'1%s':'" + text + "'", ",") + "}}")),
            entry(
                "too large for the heap",
                () ->
                    json(
                        "{'a':{'0':1,"
                            + each(100, "'1%s':[" + "{},".repeat(200_000) + "1]", ",")
                            + "}}")),
            entry("200 times", () -> BinaryTables.xlsx(" ".repeat(33 << 20))),
            entry(
                "an eighth of the heap",
                () ->
                    BinaryTables.xlsx(
                        sheetRow(1, "a"), each(1_500_000, "<si><t>text %s</t></si>", ""))),
            entry(
                "64 MiB",
                () -> parquetOf(1, CompressionCodecName.SNAPPY, row -> new byte[65 << 20])),
            entry(
                "a third of the heap",
                () ->
                    parquetOf(
                        100,
                        CompressionCodecName.UNCOMPRESSED,
                        row -> ByteBuffer.wrap(noise.clone()).putInt(row).array())));
    List<Object> words = new ArrayList<>(List.of(model));
    for (Map.Entry<String, Callable<byte[]>> file : files) {
      words.add(Files.write(folder.resolve("heavy" + words.size()), file.getValue().call()));
    }

    assertThat(java("256m", PredictEach.class, words.toArray()).out().lines())
        .zipSatisfy(
            files, (line, file) -> assertThat(line).startsWith("1 ").contains(file.getKey()));
  }

  private static byte[] parquetOf(int rows, CompressionCodecName codec, IntFunction<byte[]> cell)
      throws IOException {
    return BinaryTables.parquet(
        codec,
        "required binary a;",
        IntStream.range(0, rows)
            .<Consumer<Group>>mapToObj(
                i -> row -> row.append("a", Binary.fromConstantByteArray(cell.apply(i))))
            .toList());
  }

  @Test
  void protobufIsReadAtEachLimitAndRefusedPastItBareOrFramed() throws Exception {
    Result result =
        java("256m", ProtobufLimits.class, Files.createDirectory(folder.resolve("proto")));

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).contains("bare", "framed");
  }

  @Test
  void thirtyThreeMachinesAreRefusedByName() throws Exception {
    Result result =
        java(
            "256m",
            Main.class,
            "train",
            large,
            "--label",
            "y",
            "--output",
            model,
            "--machines",
            each(33, "column:c%s", ","));

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("limit of 32");
  }

  @Test
  void aRequestJustPastTheLimitIsRefusedByNameAndOneAtItIsAnswered() throws Exception {
    Cluster cluster = TestBroker.cluster();
    String servers = "--bootstrap-servers=" + cluster.bootstrapServers();
    String name = "--name=" + cluster.name();
    assertThat(Cobra.run("models", "publish", model, servers, name).status()).isZero();
    String request =
        """
        {"inputs": [{"name": "x", "shape": [1, 2], "datatype": "FP64", "data": [1, 11]}]}""";
    String largest = request + " ".repeat((16 << 20) - request.length());

    try (Launched run =
        new Launched(
            folder,
            Map.of("COBRA_JAVA_OPTS", "-Xmx256m"),
            System.getProperty("cobra.launcher"),
            "run",
            "--role=scoring",
            "--http-port=0",
            servers,
            name)) {
      Page page = new Page(run.awaitOutput("http://\\S+/"));
      await()
          .atMost(Launched.PATIENCE)
          .until(() -> page.infer(cluster.name(), request).has("outputs"));

      assertThat(page.infer(cluster.name(), largest + " ").path("error").asText())
          .contains("16 MiB");
      assertThat(page.infer(cluster.name(), largest).path("outputs")).hasSize(4);
      for (String list : List.of("inputs", "outputs")) {
        String empties = "{\"" + list + "\":[" + "{},".repeat(5_500_000) + "{}]}";
        assertThat(page.infer(cluster.name(), empties).path("error").asText()).contains("10,000");
      }

      assertThat(inferZeros(page, cluster, "FP64", 1_000_000, 2, 8)).contains("[1000000]");
      assertThat(inferZeros(page, cluster, "FP64", 1_000_001, 2, 8)).contains("1,000,000 rows");
      assertThat(inferZeros(page, cluster, "BYTES", 1_000_000, 4, 4)).contains("shape [n, 2]");
      assertThat(inferZeros(page, cluster, "INT8", 1, 10_002, 1)).contains("10,000 features");
      assertThat(inferZeros(page, cluster, "FP64", 1_000_000, 40, 8)).contains("16 MiB");
    }
  }

  /** Sends a binary tensor of zeros, or of empty texts, in gzip. */
  private static String inferZeros(
      Page page, Cluster cluster, String datatype, int rows, int width, int bytesEach)
      throws Exception {
    int bytes = rows * width * bytesEach;
    byte[] header =
        json("{'inputs':[" + Tensors.binary("x", datatype, List.of(rows, width), bytes) + "]}");
    return page.inferRaw(
        cluster.name(),
        BinaryTables.gzip(Arrays.copyOf(header, header.length + bytes)),
        "Content-Encoding",
        "gzip",
        "Inference-Header-Content-Length",
        Integer.toString(header.length));
  }

  @Test
  void predictStreams() throws Exception {
    Result result = java("48m", Main.class, "predict", model, large);

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).hasLineCount(60_001);
  }

  @Test
  void trainCutsASampleThatIsTooLargeAndSaysSo() throws Exception {
    Result result =
        java(
            "48m",
            Main.class,
            "train",
            large,
            "--label",
            "y",
            "--machines",
            "ridge",
            "--output",
            folder.resolve("cut"));

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.err()).contains("of the 60,000 rows, so a random sample");
  }

  @Test
  void aTimedFileLargerThanTheHeapIsAllHistoryAndPredictNamesThePipe() throws Exception {
    Path meters = folder.resolve("meters.csv");
    List<Row> rows = HourlyMeters.rows(400, 21, false);
    try (Writer out = Files.newBufferedWriter(meters)) {
      out.write("at,meter,kwh\n");
      for (Row row : rows) {
        out.write(row.text(0) + "," + row.text(1) + "," + row.text(2) + "\n");
      }
    }
    Path timed = folder.resolve("timed");

    Result train =
        java(
            "64m",
            Main.class,
            "train",
            meters,
            "--label=kwh",
            "--time=at",
            "--entity=meter",
            "--machines=same-slot-week,ridge",
            "--output",
            timed);
    Result predict = java("48m", Main.class, "predict", timed, meters);

    assertThat(train.status()).as(train.err()).isZero();
    CobraModel fitted = CobraModel.load(timed);
    assertThat(fitted.storedHistory().extent().labels()).isEqualTo(rows.size());
    // The same slot last week has twice the variance of the noise.
    assertThat(HourlyMeters.errorOfLastWeek(fitted)).isBetween(1.6, 2.4);
    assertThat(predict.status()).isOne();
    assertThat(predict.err()).contains("Sort the rows by time", "pipe").hasLineCount(1);
  }

  @Test
  void sendStreams() throws Exception {
    Cluster cluster = TestBroker.cluster();

    Result result =
        java(
            "64m",
            Main.class,
            "send",
            "features",
            large,
            "--bootstrap-servers",
            cluster.bootstrapServers(),
            "--name",
            cluster.name());

    assertThat(result.err()).contains("Sent 60,000 records");
  }

  private static Result java(String heap, Class<?> main, Object... args)
      throws IOException, InterruptedException {
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    Stream<Object> jvm =
        Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-Xmx" + heap,
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName());
    Process process =
        new ProcessBuilder(Stream.concat(jvm, Stream.of(args)).map(String::valueOf).toList())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
      return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
    }
  }

  private static String each(int count, String template, String between) {
    return IntStream.range(0, count).mapToObj(template::formatted).collect(joining(between));
  }
}
