package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.cli.Cobra.Result;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.streams.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;

@Timeout(value = 120, threadMode = ThreadMode.SEPARATE_THREAD)
class SendAndTailIT {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Cluster cluster = TestBroker.cluster();

  private Cobra start(String input, Object... words) {
    Stream<String> where =
        Stream.of("--bootstrap-servers", cluster.bootstrapServers(), "--name", cluster.name());
    return new Cobra()
        .reading(input.getBytes(UTF_8))
        .start(Stream.concat(Stream.of(words), where).toArray());
  }

  private List<ConsumerRecord<byte[], byte[]>> consume(String topic, int count) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (Consumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList());
      while (records.size() < count) {
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
    }
    return records;
  }

  private static Prediction prediction(double value) {
    return new Prediction(
        value, 0, 9, 1, "7", List.of("lasso"), new double[] {1}, List.of(), List.of());
  }

  private static String json(double value) {
    return new String(PredictionEncoder.json().encode(prediction(value)), UTF_8);
  }

  @Test
  void changeEventsAreSentToTrainingAsUpsertsAndTombstones() {
    String events =
        """
        {"op": "u", "before": null, "after": {"id": 7, "y": 1}}
        {"op": "d", "before": {"id": 7}, "after": null}
        """;

    assertThat(start(events, "send", "training", "-", "--key", "id").await().status()).isZero();

    List<ConsumerRecord<byte[], byte[]>> sent = consume(cluster.topics().training(), 2);
    assertThat(sent.get(0).headers().lastHeader(Topics.UPSERT_HEADER)).isNotNull();
    assertThat(sent.get(1).key()).asString(UTF_8).isEqualTo("7");
    assertThat(sent.get(1).value()).isNull();
    assertThat(start(events, "send", "training", "-").await().err()).contains("--key COL");
  }

  @Test
  void goodRowsAreSentUnderTheirKeysAndBadOnesReported() {
    Result result =
        start("id;a\n007;1,5\nx\n;2\nNA;?\n", "send", "features", "-", "--key", "ID").await();

    assertThat(result.status()).isOne();
    assertThat(result.err())
        .contains("line 3: ", "line 4: The key", "Sent 2 records", "2 bad rows");
    assertThat(consume(cluster.topics().features(), 2))
        .map(record -> new String(record.key(), UTF_8) + " " + new String(record.value(), UTF_8))
        .containsExactlyInAnyOrder(
            "007 {\"id\":\"007\",\"a\":1.5}", "NA {\"id\":\"NA\",\"a\":\"?\"}");
  }

  @Test
  void avroThatWeSendNeedsNoSchemaFolder() {
    start("a,y\n1,2\n", "send", "training", "-", "--record-format", "avro").await();

    byte[] value = consume(cluster.topics().training(), 1).get(0).value();

    assertThat(value).startsWith(0xc3, 1);
    assertThat(FormatSettings.defaults().newDecoder().decode(value)).hasToString("{a=1, y=2}");
  }

  @Test
  void aMissingOrMisspeltKeyIsNamed() {
    assertThat(start("id,y\n1,2\n", "send", "labels", "-").await().status()).isEqualTo(2);
    assertThat(start("id,y\n1,2\n", "send", "labels", "-", "--key", "idd").await().err())
        .contains("the nearest is \"id\"");
  }

  @Test
  void aRecordThatKafkaRefusesIsAFailure() {
    Result result =
        start("a,b\n1,2\n", "send", "features", "-", "--kafka", "max.request.size=10").await();

    assertThat(result.status()).isOne();
    assertThat(result.err()).contains("Sent 0 records", "max.request.size");
  }

  @Test
  void tailShowsCommittedPredictionsOfAnyFormAsJsonAndEnds() {
    String topic = cluster.topics().predictions();
    TopicSetup.create(cluster, topic);
    PredictionEncoder avro =
        FormatSettings.builder().output(OutputFormat.AVRO).build().newEncoder(topic);
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of("transactional.id", topic))) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(topic, 0, null, json(1).getBytes(UTF_8)));
      producer.flush();
      producer.abortTransaction();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(topic, 0, "k".getBytes(UTF_8), json(2).getBytes(UTF_8)));
      producer.send(new ProducerRecord<>(topic, 0, new byte[] {0, -1}, avro.encode(prediction(3))));
      producer.commitTransaction();
    }

    assertThat(start("", "tail", "--count", 1).await().out().lines()).containsExactly(json(2));
    assertThat(start("", "tail", "--no-follow", "--keys").await().out().lines())
        .containsExactly("k\t" + json(2), "0x00ff\t" + json(3));
    assertThat(start("", "tail", "--no-follow", "--only-new").await().out()).isEmpty();
  }

  @Test
  void tailWaitsForItsTopicAndFollowsItUntilItIsStopped() {
    String topic = cluster.topics().predictions();
    assertThat(start("", "tail", "--no-follow").await().err()).contains("no topic " + topic);

    try (Cobra tail = start("", "tail");
        Producer<byte[], byte[]> producer = cluster.producer(Map.of())) {
      await().atMost(PATIENCE).until(() -> tail.err().contains("Waiting"));
      TopicSetup.create(cluster, topic);
      producer.send(new ProducerRecord<>(topic, json(1).getBytes(UTF_8)));
      await().atMost(PATIENCE).until(() -> tail.out().contains(json(1)));

      assertThat(tail.stop().status()).isZero();
    }
  }
}
