package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.cli.Cobra.Result;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.Records;
import io.cobrastreams.format.registry.MockRegistry;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.Prerequisites;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;
import org.junit.jupiter.api.io.TempDir;

/** Clients that we did not write, against the real broker and a mock registry. */
@Timeout(value = 240, threadMode = ThreadMode.SEPARATE_THREAD)
class PythonClientsIT {
  private static final String PYTHON = "/usr/bin/python3";
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Schema WRITER =
      Records.recordOf(
          "b",
          "{'type':'bytes','logicalType':'decimal','precision':5,'scale':2}",
          "a",
          "['null','double']");
  private static final Row READING = Row.of(Map.of("a", 1.5, "b", 2.25));
  private static final CobraModel MODEL =
      new Trainer(
              TrainingSettings.forLabel("y").machines(List.of("lasso", "ridge")).epsilon(2).build())
          .train(
              IntStream.range(0, 60)
                  .mapToObj(i -> Row.of(Map.of("a", i % 4, "b", i % 5, "y", i % 4 + 3 * (i % 5))))
                  .toList());

  @TempDir Path folder;

  @BeforeAll
  static void requireTheClients() throws IOException, InterruptedException {
    Prerequisites.require(
        Files.isExecutable(Path.of(PYTHON))
            && new ProcessBuilder(PYTHON, "-c", "import confluent_kafka.avro").start().waitFor()
                == 0,
        "python3-avro, python3-confluent-kafka and python3-requests");
  }

  @Test
  void theirRecordsAreScoredAndTheyReadOurPredictions() throws Exception {
    Cluster cluster = TestBroker.cluster();
    Path schema = Files.writeString(folder.resolve("reading.avsc"), WRITER.toString());
    MODEL.save(folder.resolve("model"));
    try (MockRegistry registry = new MockRegistry()) {
      registry.accept(cluster.topics().features() + "-value", 1);
      registry.serve("/schemas/ids/1", WRITER);
      registry.serve("/schemas/guids/" + new UUID(0, 7), WRITER);
      registry.accept(cluster.topics().predictions() + "-value", 2);
      registry.serve("/schemas/ids/2", Files.readString(Path.of("schemas/prediction.avsc")));
      assertThat(cobra(cluster, "models", "publish", folder.resolve("model")).await().status())
          .isZero();
      try (Cobra run =
          cobra(
              cluster,
              "run",
              "--role",
              "scoring",
              "--partitions",
              1,
              "--http-port",
              0,
              "--data-dir",
              folder.resolve("data"),
              "--explain",
              2,
              "--schema-dir",
              folder,
              "--schema-registry-url",
              registry.url(),
              "--prediction-format",
              "confluent")) {
        await()
            .atMost(2, TimeUnit.MINUTES)
            .until(
                () -> cobra(cluster, "tail", "dead-letters", "--no-follow").await().status() == 0);
        Path script = Path.of(getClass().getResource("clients.py").toURI());

        JsonNode read =
            python(script, cluster.bootstrapServers(), cluster.name(), registry.url(), schema);
        Result letters = cobra(cluster, "tail", "dead-letters", "--count", 1).await();

        JsonNode expected = asReleased(MODEL.withVersion("1").explain(READING, 2));
        assertThat(read.fieldNames())
            .toIterable()
            .containsExactly("json", "single-object", "id", "guid");
        assertThat(read).as(run::err).containsOnly(expected);
        assertThat(letters.out())
            .containsSubsequence(
                cluster.topics().features() + ", partition 0, offset 4",
                "cause  The Avro record is cut off",
                "key    cut-off",
                "value  0xc301");
      }
    }
  }

  @Test
  void theyReadOurSingleObjectPredictions() throws Exception {
    Prediction prediction = MODEL.explain(READING, 1);
    byte[] bytes =
        FormatSettings.builder()
            .output(OutputFormat.AVRO)
            .build()
            .newEncoder("out")
            .encode(prediction);
    String script =
        """
        import avro.io, avro.schema, json, sys
        schema = avro.schema.parse(open("schemas/prediction.avsc").read())
        record = open(sys.argv[1], "rb")
        record.read(10)
        print(json.dumps(avro.io.DatumReader(schema).read(avro.io.BinaryDecoder(record))))
        """;

    assertThat(python("-c", script, Files.write(folder.resolve("record"), bytes)))
        .isEqualTo(asReleased(prediction));
  }

  /** Leaves out what the released Avro schema has no room for. */
  private static JsonNode asReleased(Prediction prediction) throws IOException {
    ObjectNode released =
        ((ObjectNode) asJson(prediction)).without(List.of("baseline", "contributions"));
    released.get("closest").forEach(row -> ((ObjectNode) row).remove("features"));
    return released;
  }

  private static JsonNode asJson(Prediction prediction) throws IOException {
    return JSON.readTree(PredictionEncoder.json().encode(prediction));
  }

  private static Cobra cobra(Cluster cluster, Object... words) {
    return new Cobra()
        .with("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers())
        .with("COBRA_NAME", cluster.name())
        .start(words);
  }

  private JsonNode python(Object... words) throws IOException, InterruptedException {
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    ProcessBuilder command =
        new ProcessBuilder(
            Stream.concat(Stream.of(PYTHON), Stream.of(words).map(String::valueOf)).toList());
    command.environment().put("no_proxy", "127.0.0.1");
    Process python = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      boolean succeeded = python.waitFor(2, TimeUnit.MINUTES) && python.exitValue() == 0;
      assertThat(succeeded).as(Files.readString(err)).isTrue();
      return JSON.readTree(out.toFile());
    } finally {
      python.destroyForcibly();
    }
  }
}
