package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole loop on the real broker. The label is slope × a + b, with noise of 0.1. */
class FeedbackIT {
  private static final int BATCH = 200;

  private final Cluster cluster = TestBroker.cluster();
  private final Random random = new Random(1);
  private int sent;
  @TempDir Path folder;

  @Test
  void whenTheWorldChangesLiveErrorRisesUntilANewModelIsPromoted() throws Exception {
    try (Admin admin = Preflight.connect(cluster)) {
      // Unlike the other topics, as an existing one may be.
      admin
          .createTopics(List.of(new NewTopic(cluster.topics().labels(), 3, (short) 1)))
          .all()
          .get();
    }
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of());
        Cobra run = start("all", folder)) {
      Page page = Page.of(run);
      for (int i = 0; i < BATCH; i++) {
        double a = random.nextGaussian();
        double b = random.nextGaussian();
        send(
            producer,
            cluster.topics().training(),
            "{\"a\":" + a + ",\"b\":" + b + ",\"y\":" + label(2, a, b) + "}");
      }
      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_model_rows") == BATCH);

      assertThat(liveErrorOfABatch(producer, page, 2)).isLessThan(0.2);
      assertThat(liveErrorOfABatch(producer, page, -2)).isGreaterThan(3);
      // Only feedback can have brought it rows of the new world.
      await().atMost(Launched.PATIENCE).until(() -> slopeOfServingModel(page) < -1.9);
      double promoted = page.metric("cobra_model_version");

      assertThat(liveErrorOfABatch(producer, page, -2)).isLessThan(0.2);
      assertThat(page.metric("cobra_live_rmse{model=\"" + (int) promoted + "\"}")).isLessThan(0.2);
      assertThat(page.metric("cobra_labels_joined_total")).isGreaterThanOrEqualTo(3 * BATCH);
      assertThat(run.stop().status()).isZero();
    }
  }

  @Test
  void recordsKeepWaitingForTheirLabelsThroughTheLossOfTheDisk() throws Exception {
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of())) {
      try (Cobra run = start("feedback", folder.resolve("lost"))) {
        Page page = Page.of(run);
        for (int i = 0; i < BATCH; i++) {
          send(producer, cluster.topics().features(), "{\"a\":" + i + "}");
        }
        sendLabels(producer, page, 0);
      }
      try (Cobra run = start("feedback", folder.resolve("new"))) {
        sendLabels(producer, Page.of(run), BATCH / 2);
      }
    }
    List<String> rows = new ArrayList<>();
    try (Consumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
      String topic = cluster.topics().training();
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(each -> new TopicPartition(topic, each.partition()))
              .toList());
      await()
          .atMost(Launched.PATIENCE)
          .until(
              () -> {
                consumer
                    .poll(Duration.ofSeconds(1))
                    .forEach(row -> rows.add(new String(row.value(), UTF_8)));
                return rows.size() >= BATCH;
              });
    }
    assertThat(rows)
        .hasSize(BATCH)
        .doesNotHaveDuplicates()
        .allMatch(row -> row.matches("\\{.a.:(\\d+),.y.:\\1}"));
  }

  /** Labels half of a batch, each record with its own number. */
  private void sendLabels(Producer<byte[], byte[]> producer, Page page, int first) {
    sent = first;
    while (sent < first + BATCH / 2) {
      send(producer, cluster.topics().labels(), Integer.toString(sent));
    }
    await()
        .atMost(Launched.PATIENCE)
        .until(() -> page.metric("cobra_labels_joined_total") >= BATCH / 2);
  }

  private Cobra start(String role, Path dataDir) {
    return new Cobra()
        .with("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers())
        .with("COBRA_NAME", cluster.name())
        .with("COBRA_DATA_DIR", dataDir.toString())
        .with("COBRA_ROLE", role)
        .with("COBRA_MACHINES", "lasso,ridge")
        .start("run", "--label", "y", "--feedback", "--sample-size", BATCH, "--http-port", 0);
  }

  /** Has a batch scored, sends its labels late, and returns the error that the metrics show. */
  private double liveErrorOfABatch(Producer<byte[], byte[]> producer, Page page, double slope)
      throws Exception {
    double scored = page.metric("cobra_predictions_total");
    double judged = page.metric("cobra_judged_total");
    double squares = page.metric("cobra_judged_squared_error_total");
    double[] truths = new double[BATCH];
    for (int i = 0; i < BATCH; i++) {
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      truths[i] = label(slope, a, b);
      send(producer, cluster.topics().features(), "{\"a\":" + a + ",\"b\":" + b + "}");
    }
    await()
        .atMost(Launched.PATIENCE)
        .until(() -> page.metric("cobra_predictions_total") >= scored + BATCH);
    sent -= BATCH;
    for (double truth : truths) {
      send(producer, cluster.topics().labels(), Double.toString(truth));
    }
    await()
        .atMost(Launched.PATIENCE)
        .until(() -> page.metric("cobra_judged_total") >= judged + BATCH);
    return Math.sqrt((page.metric("cobra_judged_squared_error_total") - squares) / BATCH);
  }

  private double slopeOfServingModel(Page page) throws Exception {
    String rows =
        """
        {"inputs": [{"name": "x", "shape": [2, 2], "datatype": "FP64", "data": [-1, 0, 1, 0]}]}""";
    var predictions = page.infer(cluster.name(), rows).at("/outputs/0/data");
    return (predictions.get(1).asDouble() - predictions.get(0).asDouble()) / 2;
  }

  private double label(double slope, double a, double b) {
    return slope * a + b + 0.1 * random.nextGaussian();
  }

  private void send(Producer<byte[], byte[]> producer, String topic, String value) {
    producer.send(
        new ProducerRecord<>(topic, ("k" + sent++).getBytes(UTF_8), value.getBytes(UTF_8)));
  }
}
