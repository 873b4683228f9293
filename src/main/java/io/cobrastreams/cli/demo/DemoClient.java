package io.cobrastreams.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.cli.demo.DemoData.Visit;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.history.EntitySample;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Plays the user's side of the demo: an ordinary producer and consumer of JSON records. */
public final class DemoClient implements AutoCloseable {
  /** Starts the keys of training rows. Those of records are numbers, from 0 up. */
  private static final String ROW_KEY = "row-";

  /** A label that the trainer refused never comes, and the records then go without it. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Cluster cluster;
  private final Topics topics;
  private final DemoData data;
  private final Producer<byte[], byte[]> producer;
  private final ScheduledExecutorService worker = Executors.newSingleThreadScheduledExecutor();
  private final CompletableFuture<Void> failure = new CompletableFuture<>();
  private int rowsSent;
  private int recordsSent;

  public DemoClient(Cluster cluster, DemoData data) {
    this.cluster = cluster;
    this.data = data;
    topics = cluster.topics();
    TopicSetup.create(cluster, topics.training(), topics.features());
    producer = cluster.producer(Map.of());
  }

  /** Generated hours go slowly enough for a label to reach the history within its delay. */
  static int recordsPerSecond(DemoData data) {
    return data.generated() ? 10 : 50;
  }

  /** Returns what fails when a record could not be sent, and otherwise never completes. */
  public CompletableFuture<Void> failure() {
    return failure;
  }

  /** Sends the rows of the first fit. */
  public void sendTraining() {
    sendRowsUntil(data.training().size());
  }

  /**
   * Has the held-out rows scored. Gives the predictions by row's place; dead letters leave gaps.
   * Rows with a time go in rounds, and before each go the labels whose delay ends within it.
   */
  public CompletableFuture<SortedMap<Integer, Prediction>> score(Supplier<CobraModel> serving) {
    return CompletableFuture.supplyAsync(() -> scoreInRounds(serving), worker);
  }

  private SortedMap<Integer, Prediction> scoreInRounds(Supplier<CobraModel> serving) {
    SortedMap<Integer, Prediction> predictions = new TreeMap<>();
    int rounds = data.settings().timeline().isPresent() ? DemoData.ROUNDS : 1;
    try (Consumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
      consumer.assign(
          Stream.of(topics.predictions(), topics.deadLetters())
              .flatMap(topic -> consumer.partitionsFor(topic).stream())
              .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
              .toList());
      for (List<Row> round : Statistics.divide(data.heldOut(), rounds)) {
        List<Row> labelled = sendRowsUntil(data.knownTo(round.get(round.size() - 1)));
        if (!labelled.isEmpty()) {
          awaitInHistory(labelled, serving);
        }
        round.forEach(this::sendRecord);
        collect(consumer, round.size(), predictions);
      }
    }
    return predictions;
  }

  private List<Row> sendRowsUntil(int end) {
    List<Row> rows = data.rows().subList(rowsSent, end);
    rows.forEach(row -> send(topics.training(), null, ROW_KEY + rowsSent++, RowEncoder.json(row)));
    producer.flush();
    return rows;
  }

  /** In life there is the whole delay for this. Here hours pass in moments. */
  private void awaitInHistory(List<Row> rows, Supplier<CobraModel> serving) {
    TimeSpec timeline = data.settings().timeline().orElseThrow();
    long after = timeline.timeOf(rows.get(0)) - 1;
    long upTo = timeline.timeOf(rows.get(rows.size() - 1));
    Instant deadline = Instant.now().plus(PATIENCE);
    while (Instant.now().isBefore(deadline)) {
      CobraModel model = serving.get();
      EntitySample sample = model.historySpec().orElseThrow().features().sample();
      long copied = rows.stream().map(timeline::entityOf).filter(sample::contains).count();
      if (model.scorer().history().orElseThrow().rowsBetween(after, upTo, rows.size()).size()
          >= copied) {
        return;
      }
      try {
        Thread.sleep(10);
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
  }

  private void collect(
      Consumer<byte[], byte[]> consumer, int count, Map<Integer, Prediction> predictions) {
    PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
    int answered = 0;
    while (answered < count) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(1))) {
        String key = new String(record.key(), UTF_8);
        answered += key.startsWith(ROW_KEY) ? 0 : 1;
        if (record.topic().equals(topics.predictions())) {
          predictions.put(Integer.parseInt(key), decoder.decode(record.value()));
        }
      }
    }
  }

  /** Sends records at a steady rate, and their true values a second after them. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failed send shows in failure().
  public void keepSending() {
    if (data.generated()) {
      sendRowsUntil(data.rows().size());
    }
    Iterator<Visit> visits = data.endless();
    Runnable next =
        () -> {
          Visit visit = visits.next();
          String key = sendRecord(visit.row());
          if (visit.judged()) {
            byte[] truth = data.labelRecord(visit.row());
            worker.schedule(() -> send(topics.labels(), null, key, truth), 1, TimeUnit.SECONDS);
          }
        };
    // After a stall, a fixed rate would rush hours past their labels.
    worker.scheduleWithFixedDelay(next, 1000, 1000 / recordsPerSecond(data), TimeUnit.MILLISECONDS);
  }

  private String sendRecord(Row row) {
    String key = Integer.toString(recordsSent++);
    // Only within a partition do an entity's records keep their order.
    Integer partition =
        data.settings()
            .timeline()
            .filter(timeline -> timeline.entity() != null)
            .map(
                timeline ->
                    Math.floorMod(
                        timeline.entityOf(row).hashCode(),
                        producer.partitionsFor(topics.features()).size()))
            .orElse(null);
    send(topics.features(), partition, key, RowEncoder.json(data.withoutLabel(row)));
    return key;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
  private void send(String topic, @Nullable Integer partition, String key, byte[] value) {
    producer.send(
        new ProducerRecord<>(topic, partition, key.getBytes(UTF_8), value),
        (sent, fault) -> {
          if (fault != null) {
            failure.completeExceptionally(
                new CobraException("A row could not be sent: " + fault.getMessage(), fault));
          }
        });
  }

  @Override
  public void close() {
    worker.shutdownNow();
    producer.close(Duration.ofSeconds(5));
  }
}
