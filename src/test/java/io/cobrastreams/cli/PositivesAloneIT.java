package io.cobrastreams.cli;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.Classification;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Kafka;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.Payments;
import io.cobrastreams.testing.Payments.Payment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole loop on the real broker, where only fraud is ever reported. */
class PositivesAloneIT {
  private final Cluster cluster = TestBroker.cluster();

  @TempDir Path folder;

  @Test
  void aRequestWithAnIdBecomesARecordThatGetsItsLabel() throws Exception {
    String request =
        """
        {%s"inputs": [{"name": "card", "shape": [1], "datatype": "BYTES", "data": ["c1"]},
                      {"name": "risk", "shape": [1], "datatype": "FP64", "data": [0.5]}]}""";
    String training = cluster.topics().training();
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of());
        Cobra run =
            start("--time=@timestamp", "--ignore=at", "--http-learns", "--threshold=yes=0.001")) {
      Page page = Page.of(run);
      for (Payment each : Payments.of(600, -3)) {
        long time = System.currentTimeMillis() - (600 - each.number()) * Payments.STEP;
        producer.send(
            new ProducerRecord<>(training, null, time, null, RowEncoder.json(each.row())));
      }
      eventually().until(() -> page.metric("cobra_model_rows") > 0);

      long before = System.currentTimeMillis();
      page.infer(cluster.name(), request.formatted(""));
      JsonNode reply = page.infer(cluster.name(), request.formatted("\"id\": \"7\","));
      eventually().until(() -> joinedRows().size() == 1);
      producer.send(new ProducerRecord<>(cluster.topics().labels(), bytes("7"), bytes("yes")));
      eventually().until(() -> joinedRows().size() == 2);

      assertThat(reply.at("/outputs/0/data/0").asText()).isEqualTo("yes");
      eventually().until(() -> !Kafka.read(cluster, cluster.topics().predictions()).isEmpty());
      byte[] streamed = Kafka.read(cluster, cluster.topics().predictions()).get(0).value();
      Classification said =
          FormatSettings.defaults().newPredictionDecoder().decode(streamed).classification();
      assertThat(said.predicted()).isEqualTo("yes");
      assertThat(said.probability("yes")).isLessThan(0.5);
      assertThat(Kafka.read(cluster, cluster.topics().features()))
          .singleElement()
          .satisfies(record -> assertThat(record.timestamp()).isGreaterThanOrEqualTo(before));
      assertThat(joinedRows().get(0)).contains("\"risk\":0.5", "@timestamp", "\"fraud\":\"no\"");
      assertThat(joinedRows().get(1)).isEqualTo(joinedRows().get(0).replace("\"no\"", "\"yes\""));
    }
  }

  private List<String> joinedRows() {
    return Kafka.read(cluster, cluster.topics().training()).stream()
        .filter(record -> record.key() != null)
        .map(record -> new String(record.value(), UTF_8))
        .toList();
  }

  private Cobra start(String... options) {
    String usual =
        "run --label=fraud --entity=card --label-delay=2h --default-label=no --feedback"
            + " --machines=logistic --quiet-period=300ms --fit-interval=1s --http-port=0";
    return new Cobra()
        .with("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers())
        .with("COBRA_NAME", cluster.name())
        .with("COBRA_DATA_DIR", folder.toString())
        .start(Stream.concat(Stream.of(usual.split(" ")), Stream.of(options)).toArray());
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
