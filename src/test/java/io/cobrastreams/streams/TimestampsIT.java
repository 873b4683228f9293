package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.Preflight;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.TopicConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Input topics that take any timestamp, before topics that do not. */
@Timeout(300)
class TimestampsIT {
  private static final String AHEAD = TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG;
  private static final String BEHIND = TopicConfig.MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG;
  private static final long HOUR = Duration.ofHours(1).toMillis();

  private final Cluster cluster = TestBroker.cluster();
  private final Topics topics = cluster.topics();

  @Test
  void noTimestampStopsTrainingScoringOrFeedback(@TempDir Path folder) {
    try (Admin admin = Preflight.connect(cluster)) {
      Map<String, String> any = Map.of(AHEAD, Long.toString(Long.MAX_VALUE));
      Map<String, String> tight = Map.of(AHEAD, "600000", BEHIND, "600000");
      List<NewTopic> wanted = new ArrayList<>();
      Stream.of(topics.features(), topics.labels())
          .forEach(name -> wanted.add(new NewTopic(name, 1, (short) 1).configs(any)));
      wanted.add(
          new NewTopic(topics.training(), 1, (short) 1)
              .configs(Map.of(AHEAD, Long.toString(3 * HOUR))));
      Stream.of(topics.predictions(), topics.deadLetters())
          .forEach(name -> wanted.add(new NewTopic(name, 1, (short) 1).configs(tight)));
      Futures.await(admin.createTopics(wanted).all());
    }
    long now = System.currentTimeMillis();
    Kafka.send(
        cluster,
        World.USUAL.rows(0, 40).stream()
            .map(row -> record(topics.training(), now + 2 * HOUR, 9, RowEncoder.json(row)))
            .toList());
    byte[] features = "{\"a\": 0.5, \"b\": 0, \"shop\": \"north\"}".getBytes(UTF_8);
    long[] times = {now + 5 * HOUR, now - 2 * HOUR, now};
    Kafka.send(
        cluster,
        IntStream.range(0, 3)
            .mapToObj(i -> record(topics.features(), times[i], i, features))
            .toList());
    Kafka.send(cluster, List.of(record(topics.features(), times[0], 3, "{oops".getBytes(UTF_8))));
    Kafka.send(cluster, List.of(record(topics.labels(), times[0], 0, "1.5".getBytes(UTF_8))));

    StreamSettings settings =
        StreamSettings.builder()
            .stateDir(folder)
            .partitions(1)
            .quietPeriod(Duration.ofMillis(500))
            .fitInterval(Duration.ofSeconds(2)) // The joined row may come after the first fit.
            .build();
    try (Pipeline pipeline = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      pipeline.addTraining(World.QUICK);
      pipeline.addScoring();
      pipeline.addFeedback(new FeedbackSettings("y", Duration.ofDays(1), true));
      pipeline.start();

      Kafka.eventually()
          .failFast(() -> pipeline.termination().getNow(null))
          .until(() -> pipeline.catalog().models().stream().anyMatch(model -> model.rows() == 41));
      var predictions = Kafka.await(cluster, topics.predictions(), 3);
      assertThat(Kafka.header(predictions.get(0).headers(), "cobra.timestamp"))
          .isEqualTo(Long.toString(times[0]));
      assertThat(Kafka.header(predictions.get(1).headers(), "cobra.timestamp"))
          .isEqualTo(Long.toString(times[1]));
      assertThat(predictions.get(2).timestamp()).isEqualTo(now);
      assertThat(Kafka.await(cluster, topics.deadLetters(), 1))
          .extracting(Kafka::number)
          .containsExactly(3);
    }
  }

  @Test
  void aPredictionThatTheBrokerStampsKeepsItsRecordsTimestampInAHeader(@TempDir Path folder) {
    try (Admin admin = Preflight.connect(cluster)) {
      NewTopic predictions =
          new NewTopic(topics.predictions(), 1, (short) 1)
              .configs(Map.of(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime"));
      Futures.await(admin.createTopics(List.of(predictions)).all());
    }
    long sent = System.currentTimeMillis() - HOUR;
    Kafka.publish(cluster, World.USUAL.model());
    Kafka.send(
        cluster, List.of(record(topics.features(), sent, 0, RowEncoder.json(World.USUAL.row(0)))));

    StreamSettings settings = StreamSettings.builder().stateDir(folder).build();
    try (Pipeline pipeline = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      pipeline.addScoring();
      pipeline.start();

      var prediction = Kafka.await(cluster, topics.predictions(), 1).get(0);
      assertThat(Kafka.header(prediction.headers(), "cobra.timestamp"))
          .isEqualTo(Long.toString(sent));
    }
  }

  private static ProducerRecord<byte[], byte[]> record(
      String topic, long timestamp, int key, byte[] value) {
    return new ProducerRecord<>(topic, 0, timestamp, Kafka.key(key), value);
  }
}
