package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Sends numbered records without pause, some of them bad, and accounts for every one. */
final class Traffic implements AutoCloseable {
  private static final int PARTITIONS = Cluster.DEFAULT_PARTITIONS;
  private static final int BAD_EVERY = 25;
  private static final int BURST = 10;

  private final Cluster cluster;
  private final IntFunction<Row> rows;
  private final Producer<byte[], byte[]> producer;
  private final Consumer<byte[], byte[]> results;
  private final ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();
  private final List<Future<RecordMetadata>> receipts =
      Collections.synchronizedList(new ArrayList<>());
  private final List<ConsumerRecord<byte[], byte[]>> seen = new ArrayList<>();
  private final int[] newestSeen = new int[PARTITIONS];

  Traffic(Cluster cluster) {
    this(cluster, 500, World.USUAL::row);
  }

  /** Asks for a good record's row when it is sent, and again at the audit. */
  Traffic(Cluster cluster, int perSecond, IntFunction<Row> rows) {
    this.cluster = cluster;
    this.rows = rows;
    Topics topics = cluster.topics();
    TopicSetup.create(cluster, topics.features(), topics.predictions(), topics.deadLetters());
    producer = cluster.producer(Map.of());
    results = Kafka.reader(cluster, topics.predictions(), topics.deadLetters());
    sender.scheduleWithFixedDelay(
        this::sendSome, 0, 1000 * BURST / perSecond, TimeUnit.MILLISECONDS);
  }

  /** Waits until every partition has had a result for a record sent from now on. */
  void awaitFlow() {
    int from = Math.max(1, receipts.size());
    eventually()
        .untilAsserted(
            () -> {
              note(results.poll(Duration.ofMillis(50)));
              assertThat(Arrays.stream(newestSeen).min().orElseThrow())
                  .as(this::progress)
                  .isGreaterThanOrEqualTo(from);
            });
  }

  /** Tells a stalled sender from a stalled scorer. */
  private String progress() {
    long unanswered = List.copyOf(receipts).stream().filter(sent -> !sent.isDone()).count();
    return "%d sent, %d of them unanswered by the broker; newest results by partition: %s"
        .formatted(receipts.size(), unanswered, Arrays.toString(newestSeen));
  }

  /**
   * Stops sending, and requires one prediction for each good record and one dead letter for each
   * bad one.
   *
   * @return the predictions by their records' numbers
   */
  SortedMap<Integer, Prediction> account() throws InterruptedException {
    sender.shutdown();
    assertThat(sender.awaitTermination(2, TimeUnit.MINUTES)).isTrue();
    receipts.forEach(Futures::await);
    // Once all offsets are committed nothing is read again, so no double can still be to come.
    try (Admin admin = Preflight.connect(cluster)) {
      eventually().until(() -> committed(admin) == receipts.size());
    }
    eventually()
        .until(
            () -> {
              note(Kafka.catchUp(results));
              return seen.stream().map(Kafka::number).distinct().count() == receipts.size();
            });
    assertThat(seen.size()).as("results, counting doubles").isEqualTo(receipts.size());

    PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
    SortedMap<Integer, Prediction> predictions = new TreeMap<>();
    for (ConsumerRecord<byte[], byte[]> result : seen) {
      int number = Kafka.number(result);
      assertThat(result.topic())
          .isEqualTo(
              isBad(number) ? cluster.topics().deadLetters() : cluster.topics().predictions());
      if (!isBad(number)) {
        predictions.put(number, decoder.decode(result.value()));
      }
    }
    System.out.printf("%d records: none lost, none doubled.%n", seen.size());
    return predictions;
  }

  /**
   * Takes the {@link #account}, in which each prediction must be that of the model which it names.
   *
   * @return the versions that were named
   */
  Set<String> audit(Function<String, CobraModel> models) throws InterruptedException {
    Map<String, CobraModel> named = new HashMap<>();
    account()
        .forEach(
            (number, streamed) -> {
              CobraModel model = named.computeIfAbsent(streamed.model(), models);
              assertThat(streamed.value()).isEqualTo(model.predict(rows.apply(number)).value());
            });
    return named.keySet();
  }

  /** Audits against the models that are in the topic. */
  Set<String> audit() throws InterruptedException {
    return audit(version -> Kafka.models(cluster).load(Long.parseLong(version)));
  }

  private long committed(Admin admin) {
    String group = Application.id(cluster, "scoring");
    return Futures.await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  private void note(Iterable<ConsumerRecord<byte[], byte[]>> records) {
    for (ConsumerRecord<byte[], byte[]> record : records) {
      seen.add(record);
      int number = Kafka.number(record);
      if (!isBad(number)) {
        newestSeen[number % PARTITIONS] = Math.max(newestSeen[number % PARTITIONS], number);
      }
    }
  }

  private void sendSome() {
    for (int i = 0; i < BURST; i++) {
      int number = receipts.size();
      byte[] value = isBad(number) ? "{oops".getBytes(UTF_8) : RowEncoder.json(rows.apply(number));
      receipts.add(
          producer.send(
              new ProducerRecord<>(
                  cluster.topics().features(), number % PARTITIONS, Kafka.key(number), value)));
    }
  }

  static boolean isBad(int number) {
    return number % BAD_EVERY == BAD_EVERY - 1;
  }

  @Override
  public void close() {
    sender.shutdownNow();
    producer.close(Duration.ZERO);
    results.close();
  }
}
