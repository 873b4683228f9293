package io.cobrastreams.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.cli.demo.DemoData.Example;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.runtime.TopicSetup;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Plays the user's side of the demo: an ordinary producer and consumer of JSON records. */
public final class DemoClient implements AutoCloseable {
  static final int RECORDS_PER_SECOND = 50;
  static final int LABEL_DELAY_SECONDS = 3;

  private final Cluster cluster;
  private final Topics topics;
  private final Producer<byte[], byte[]> producer;
  private final ScheduledExecutorService worker = Executors.newSingleThreadScheduledExecutor();
  private final CompletableFuture<Void> failure = new CompletableFuture<>();
  private int nextKey;

  public DemoClient(Cluster cluster) {
    this.cluster = cluster;
    topics = cluster.topics();
    TopicSetup.create(cluster, topics.training(), topics.features());
    producer = cluster.producer(Map.of());
  }

  /** Returns what fails when a record could not be sent, and otherwise never completes. */
  public CompletableFuture<Void> failure() {
    return failure;
  }

  public void sendTraining(List<Row> rows) {
    rows.forEach(row -> send(topics.training(), nextKey++, RowEncoder.json(row)));
    producer.flush();
  }

  /** Has the records scored. Gives the predictions by record's place; dead letters leave gaps. */
  public CompletableFuture<SortedMap<Integer, Prediction>> score(List<Example> examples) {
    int firstKey = nextKey;
    examples.forEach(each -> send(topics.features(), nextKey++, RowEncoder.json(each.features())));
    return CompletableFuture.supplyAsync(() -> collect(firstKey, examples.size()), worker);
  }

  private SortedMap<Integer, Prediction> collect(int firstKey, int count) {
    PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
    SortedMap<Integer, Prediction> predictions = new TreeMap<>();
    try (Consumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
      consumer.assign(
          Stream.of(topics.predictions(), topics.deadLetters())
              .flatMap(topic -> consumer.partitionsFor(topic).stream())
              .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
              .toList());
      int answered = 0;
      while (answered < count) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(1))) {
          int place = Integer.parseInt(new String(record.key(), UTF_8)) - firstKey;
          answered += place >= 0 ? 1 : 0;
          if (record.topic().equals(topics.predictions())) {
            predictions.put(place, decoder.decode(record.value()));
          }
        }
      }
    }
    return predictions;
  }

  /** Sends records at a steady rate, and each one's true value some seconds after it. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failed send shows in failure().
  public void keepSending(Iterator<Example> examples) {
    Deque<Double> truths = new ArrayDeque<>();
    int delay = RECORDS_PER_SECOND * LABEL_DELAY_SECONDS;
    Runnable next =
        () -> {
          Example example = examples.next();
          int key = nextKey++;
          send(topics.features(), key, RowEncoder.json(example.features()));
          truths.addLast(example.truth());
          if (truths.size() > delay) {
            send(topics.labels(), key - delay, Cells.spell(truths.removeFirst()).getBytes(UTF_8));
          }
        };
    worker.scheduleAtFixedRate(next, 0, 1000 / RECORDS_PER_SECOND, TimeUnit.MILLISECONDS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
  private void send(String topic, int key, byte[] value) {
    producer.send(
        new ProducerRecord<>(topic, Integer.toString(key).getBytes(UTF_8), value),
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
