package io.cobrastreams.ecosystem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.cli.Launched;
import io.cobrastreams.cli.Page;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.http.Site;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.InChromium;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What those who watch a running pipeline see, through Prometheus and in a browser. */
class WatchedPipelineIT extends InChromium {

  @TempDir Path folder;
  private int sent;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyQueryOfTheDashboardHasData(boolean classes) throws Exception {
    Cluster cluster = TestBroker.cluster();
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of());
        Cobra run =
            run(
                cluster,
                "--label",
                "y",
                "--feedback",
                "--no-feedback-trains",
                "--machines",
                classes ? "logistic,ridge" : "lasso,ridge");
        Prometheus prometheus = new Prometheus(folder, Page.of(run))) {
      send(producer, rows(classes, 300), cluster.topics().training());
      Page page = Page.of(run);
      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_model_loaded") == 1);

      Path copy = folder.resolve("copy.cobra");
      models(cluster, "export", 1, copy);
      models(cluster, "publish", copy);
      models(cluster, "shadow", 1);

      prometheus.awaitData(
          title ->
              !title.startsWith(Prometheus.FORECASTS)
                  && (classes || !title.startsWith(Prometheus.CLASSES)),
          // A row serves as its own record and its own label.
          () ->
              send(
                  producer,
                  rows(classes, 50),
                  cluster.topics().features(),
                  cluster.topics().labels()));

      assertThat(prometheus.answers(title -> title.startsWith("Error")).values())
          .allSatisfy(values -> assertThat(values).allMatch(value -> value > 0));
      assertThat(prometheus.answers(title -> title.startsWith(Prometheus.CLASSES)).values())
          .allMatch(values -> values.isEmpty() != classes);
      assertThat(prometheus.ask("label/job/values?match%5B%5D=cobra_model_loaded"))
          .extracting(JsonNode::asText)
          .containsExactly("cobra");
    }
  }

  @Test
  void theFirstScreenSaysThatKafkaIsDown() throws Exception {
    EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"), 0);
    String address = broker.bootstrapServers();
    try (broker;
        Cobra run = run(new Cluster(address, "outage"), "--label", "y", "--role", "training")) {
      Page page = Page.of(run);
      visit(page.url(), 1280, "light");
      awaitText("tiles", "no records wait");

      broker.close();

      for (int width : List.of(1280, 360)) {
        visit(page.url(), width, "light");
        awaitText("concerns", "Kafka at " + address + " does not answer.");
        assertInView(".outage");
        awaitText("tiles", "Lag\nunknown");
        screenshot("kafka-down-" + width);
      }
      assertThat(page.metric("cobra_topology_running{role=\"training\"}")).isZero();
    }
  }

  private Cobra run(Cluster cluster, Object... options) {
    return new Cobra()
        .with("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers())
        .with("COBRA_NAME", cluster.name())
        .with("COBRA_DATA_DIR", folder.resolve("data").toString())
        .with("COBRA_HTTP_PORT", "0")
        .start(Stream.concat(Stream.of("run"), Stream.of(options)).toArray());
  }

  private static void models(Cluster cluster, Object... words) {
    Stream<String> where =
        Stream.of("--bootstrap-servers", cluster.bootstrapServers(), "--name", cluster.name());
    Cobra.Result result =
        Cobra.run(
            Stream.of(Stream.of("models"), Stream.of(words), where)
                .flatMap(part -> part)
                .toArray());
    assertThat(result.status()).as(result.err()).isZero();
  }

  private List<Row> rows(boolean classes, int count) {
    return classes ? Churn.USUAL.rows(sent, count) : Site.rows(sent, count, 0);
  }

  private void send(Producer<byte[], byte[]> producer, List<Row> rows, String... topics) {
    for (Row row : rows) {
      byte[] key = ("k" + sent++).getBytes(UTF_8);
      for (String topic : topics) {
        producer.send(new ProducerRecord<>(topic, key, RowEncoder.json(row)));
      }
    }
  }
}
