package io.cobrastreams.ecosystem;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.registry.RegistrySettings;
import io.cobrastreams.format.registry.SchemaRegistry;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Kafka;
import io.cobrastreams.testing.Prerequisites;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Confluent's Python serializers, a real registry, and a scorer for each form, named after it. */
@Timeout(value = 480, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ApicurioIT {
  private static final String PYTHON = "/usr/bin/python3";
  private static final List<String> FORMS =
      List.of("confluent", "confluent-json", "confluent-protobuf");
  private static final CobraModel MODEL =
      new Trainer(TrainingSettings.forLabel("y").machines(List.of("ridge")).build())
          .train(
              IntStream.range(0, 60)
                  .mapToObj(i -> Row.of(Map.of("a", i % 4, "b", i % 5, "y", i % 4 + 3 * (i % 5))))
                  .toList());

  @TempDir private Path folder;

  @Test
  void everyFormGoesBothWaysThroughASchemaChangeAndARestart() throws Exception {
    Prerequisites.require(
        Launched.run(
                    folder,
                    Map.of(),
                    "/bin/sh",
                    "-c",
                    PYTHON + " -c 'import confluent_kafka.avro, google.protobuf, jsonschema'")
                .status()
            == 0,
        "python3-confluent-kafka, python3-avro, python3-protobuf and python3-jsonschema");
    int port = Components.freePort();
    String url = "http://127.0.0.1:" + port + "/apis/ccompat/v6";
    MODEL.save(folder.resolve("model"));
    List<Cobra> scorers = new ArrayList<>();
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(folder.resolve("kafka"), 0, Map.of("num.partitions", "1"))) {
      String servers = broker.bootstrapServers();
      try {
        Cobra.Result sent;
        try (Launched registry = registry(port)) {
          FORMS.forEach(form -> scorers.add(scorer(servers, form, url)));
          registry.awaitOutput("Listening on");
          sent =
              Launched.run(
                  folder,
                  Map.of(),
                  PYTHON,
                  Path.of(getClass().getResource("producers.py").toURI()),
                  servers,
                  url);
          assertThat(sent.status()).as(sent.err()).isZero();
          awaitPredictions(servers, 1);
          registry.terminate();
        }
        try (Producer<byte[], byte[]> producer = new Cluster(servers, "any").producer(Map.of())) {
          for (String line : sent.out().lines().toList()) {
            String[] words = line.split(" ");
            producer.send(
                new ProducerRecord<>(words[0] + ".features", HexFormat.of().parseHex(words[1])));
          }
        }
        try (Launched registry = registry(port)) {
          registry.awaitOutput("Listening on");
          awaitPredictions(servers, 2);
          FORMS.forEach(form -> checkResults(new Cluster(servers, form), url));
        }
      } finally {
        scorers.forEach(Cobra::close);
      }
    }
  }

  /**
   * Reads the predictions as any consumer would: by the schema that the registry has for their id.
   */
  private static void checkResults(Cluster cluster, String url) {
    SchemaRegistry registry =
        new SchemaRegistry(RegistrySettings.at(url).withTimeout(Duration.ofMinutes(1)));
    RecordDecoder decoder = FormatSettings.builder().registry(registry).build().newDecoder();

    assertThat(Kafka.read(cluster, cluster.topics().predictions()))
        .map(record -> decoder.decode(record.value()))
        .map(row -> row.number(row.indexOf("prediction")))
        .as(cluster.name())
        .containsExactly(predict(0), predict(3));
    assertThat(Kafka.read(cluster, cluster.topics().deadLetters())).isEmpty();
  }

  private static double predict(double b) {
    return MODEL.predict(Row.of(Map.of("a", 2, "b", b))).value();
  }

  private static void awaitPredictions(String servers, int count) {
    for (String form : FORMS) {
      Cluster cluster = new Cluster(servers, form);
      eventually()
          .ignoreExceptions()
          .until(
              () ->
                  Kafka.read(cluster, cluster.topics().predictions()).size()
                          + Kafka.read(cluster, cluster.topics().deadLetters()).size()
                      >= count);
    }
  }

  private Cobra scorer(String servers, String form, String url) {
    String[] where = {"--bootstrap-servers=" + servers, "--name=" + form};
    assertThat(Cobra.run("models", "publish", folder.resolve("model"), where[0], where[1]).status())
        .isZero();
    return new Cobra()
        .start(
            "run",
            "--role=scoring",
            "--partitions=1",
            "--threads=1",
            "--http-port=0",
            "--data-dir=" + folder.resolve(form),
            "--prediction-format=" + form,
            "--schema-registry-url=" + url,
            where[0],
            where[1]);
  }

  private Launched registry(int port) throws IOException {
    return Components.java(
        folder,
        "-Dquarkus.http.host=127.0.0.1",
        "-Dquarkus.http.port=" + port,
        "-Dquarkus.datasource.jdbc.url=jdbc:h2:file:" + folder.resolve("schemas"),
        "-jar",
        Components.installed("apicurio/apicurio-registry-app-2.3.1.Final-runner.jar"));
  }
}
