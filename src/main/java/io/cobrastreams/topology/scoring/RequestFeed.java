package io.cobrastreams.topology.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.RequestMark;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.cache.Cache;
import org.apache.kafka.common.cache.LRUCache;
import org.apache.kafka.common.cache.SynchronizedCache;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the rows of answered requests to the features topic, where they count as any record does.
 * That takes a thread of its own, since a producer blocks while Kafka is away and an answer must
 * not.
 */
public final class RequestFeed implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RequestFeed.class);
  private static final int MOST_BYTES_WAITING = 32 << 20;
  private static final int REMEMBERED = 50_000;
  private static final Duration RETRIED_WITHIN = Duration.ofMinutes(1);
  private static final int BYTES_BESIDE_A_ROW = 200;
  private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(1);
  private static final Duration TO_FINISH = Duration.ofSeconds(5);

  private final Producer<byte[], byte[]> producer;
  private final String topic;
  private final Counter unsent;
  private final Semaphore room = new Semaphore(MOST_BYTES_WAITING);
  private final ExecutorService sender =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "cobra-requests"));

  /**
   * When the newest requests came, so that one which a client tries again is not a second event.
   */
  private final Cache<Long, Long> sent = new SynchronizedCache<>(new LRUCache<>(REMEMBERED));

  private final AtomicLong nextWarning = new AtomicLong(System.nanoTime());

  /** Why the last row failed, until one has been sent again. */
  private volatile @Nullable String fault;

  public RequestFeed(Cluster cluster, MeterRegistry registry) {
    this(cluster.producer(Map.of()), cluster.topics().features(), registry);
  }

  public RequestFeed(Producer<byte[], byte[]> producer, String topic, MeterRegistry registry) {
    this.producer = producer;
    this.topic = topic;
    unsent =
        Counter.builder("cobra.http.unsent")
            .description("Rows of requests that could not be sent to the features topic")
            .register(registry);
  }

  /**
   * Sends a request's rows, or none if there is no room for all, and returns any warning for its
   * caller. One row has the id for its key, and several have ID/0, ID/1 and so on, so that a label
   * can name each.
   */
  public Optional<String> send(
      String id, int size, IntFunction<Row> rows, String label, long time) {
    long fingerprint = fingerprint(id, size, rows, time);
    Long before = sent.get(fingerprint);
    if (before != null && time - before < RETRIED_WITHIN.toMillis()) {
      return Optional.of(
          "This request was taken for a retry, and was not sent to %s again.".formatted(topic));
    }
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    int bytes = 0;
    for (int row = 0; row < size && bytes <= MOST_BYTES_WAITING; row++) {
      byte[] key = (size == 1 ? id : id + "/" + row).getBytes(UTF_8);
      byte[] value = RowEncoder.jsonAsWritten(without(label, rows.apply(row)));
      records.add(new ProducerRecord<>(topic, null, time, key, value, RequestMark.headers()));
      bytes += key.length + value.length + BYTES_BESIDE_A_ROW;
    }
    int taken = bytes;
    if (!room.tryAcquire(taken)) {
      String why = "over 32 MiB of rows would be waiting";
      failed(size, why);
      return Optional.of("These rows were not sent to %s: %s.".formatted(topic, why));
    }
    String earlier = fault;
    sent.put(fingerprint, time);
    sender.execute(
        () -> {
          records.forEach(record -> send(record, fingerprint));
          room.release(taken);
        });
    return Optional.ofNullable(earlier)
        .map(
            why ->
                "Earlier rows could not be sent to %s, and these may not be: %s."
                    .formatted(topic, why));
  }

  /** Leaves out a time that is only the request's own, which a retry does not repeat. */
  private static long fingerprint(String id, int size, IntFunction<Row> rows, long time) {
    String stamp = Instant.ofEpochMilli(time).toString();
    long hash = id.hashCode();
    for (int place = 0; place < size; place++) {
      Row row = rows.apply(place);
      int cell = row.indexOf(TimeSpec.TIMESTAMP);
      boolean stamped = cell >= 0 && row.isText(cell) && row.text(cell).equals(stamp);
      hash =
          hash * 0x9E3779B97F4A7C15L
              + Arrays.hashCode(
                  RowEncoder.jsonAsWritten(stamped ? without(TimeSpec.TIMESTAMP, row) : row));
    }
    return hash;
  }

  /** Where one topic is for features and training both, a caller could else teach a label. */
  private static Row without(String label, Row row) {
    int own = row.indexOf(label);
    Row.Builder copy = Row.builder();
    IntStream.range(0, row.size())
        .filter(cell -> cell != own)
        .forEach(cell -> CellValues.copy(row, cell, copy));
    return copy.build();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of a failure.
  private void send(ProducerRecord<byte[], byte[]> record, long request) {
    try {
      producer.send(record, (place, failure) -> heard(failure, request));
    } catch (KafkaException | IllegalStateException e) {
      heard(e, request);
    }
  }

  private void heard(@Nullable Exception failure, long request) {
    String why =
        failure == null ? null : String.valueOf(failure.getMessage()).replaceFirst("\\.$", "");
    fault = why;
    if (why != null) {
      sent.remove(request);
      failed(1, why);
    }
  }

  private void failed(int rows, String why) {
    unsent.increment(rows);
    long now = System.nanoTime();
    long due = nextWarning.get();
    if (now - due >= 0 && nextWarning.compareAndSet(due, now + BETWEEN_WARNINGS.toNanos())) {
      LOG.warn(
          "Rows of HTTP requests could not be sent to {}, {} so far: {}. They were answered, but nothing is learned from them.",
          topic,
          (long) unsent.count(),
          why);
    }
  }

  /** Sends what waits, for a few seconds. */
  @Override
  public void close() {
    sender.shutdown();
    try {
      if (!sender.awaitTermination(TO_FINISH.toSeconds(), TimeUnit.SECONDS)) {
        LOG.warn("The rows of the last HTTP requests could not be sent to {} in time.", topic);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    sender.shutdownNow();
    producer.close(TO_FINISH);
  }
}
