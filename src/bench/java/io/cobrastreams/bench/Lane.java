package io.cobrastreams.bench;

import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.streams.StreamSettings;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** One contestant: a process between a features topic and a predictions topic of its own. */
final class Lane implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final long UNCOUNTED = -1;

  private final Cluster cluster;
  private final Supplier<byte[]> records;
  private final List<TopicPartition> output;
  private final Producer<byte[], byte[]> filler;
  private final Consumer<byte[], byte[]> reader;
  private Child process;
  private long sent;

  /** What came out for a record, and how long after the record was due to go in. */
  record Arrival(byte[] value, long nanos) {}

  private interface Reading {
    void accept(ConsumerRecord<byte[], byte[]> prediction);
  }

  Lane(Cluster cluster, Child process, Records records, Format format) {
    this(cluster, process, () -> records.next(format));
  }

  Lane(Cluster cluster, Child process, Supplier<byte[]> records) {
    this.cluster = cluster;
    this.process = process;
    this.records = records;
    output =
        IntStream.range(0, StreamSettings.builder().build().partitions())
            .mapToObj(number -> new TopicPartition(cluster.topics().predictions(), number))
            .toList();
    filler =
        cluster.producer(
            Map.of(
                "transactional.id",
                cluster.name() + "-filler",
                "transaction.timeout.ms",
                600_000,
                "batch.size",
                256 << 10));
    filler.initTransactions();
    reader = cluster.consumer(Map.of());
    reader.assign(output);
  }

  static long publish(Cluster cluster, CobraModel model) {
    return new ModelTopic(cluster, Guarantee.EXACTLY_ONCE)
        .publish(model, OptionalInt.empty())
        .version();
  }

  void publish(CobraModel model) {
    publish(cluster, model);
  }

  Cluster cluster() {
    return cluster;
  }

  Child process() {
    return process;
  }

  /** Publishes a model, and returns once it serves. Until then its records might be refused. */
  void serve(CobraModel model) throws Exception {
    process.awaitLine("Serving model " + publish(cluster, model) + ".");
  }

  /** Returns once the process has answered a first record. */
  Lane ready() throws Exception {
    Map<TopicPartition, Long> from = ends();
    fill(1);
    awaitAll(from, 1, prediction -> {});
    return this;
  }

  /** Stops the scorer cleanly, and returns the time from its next start to a first prediction. */
  double secondsToRestart(Instance scorer) throws Exception {
    process.close();
    Map<TopicPartition, Long> from = ends();
    fill(1);
    long start = System.nanoTime();
    process = scorer.restart();
    awaitAll(from, 1, prediction -> {});
    return (System.nanoTime() - start) / 1e9;
  }

  /** Returns the predictions of these records, in their order. */
  List<Prediction> predict(List<byte[]> rows) throws Exception {
    Map<TopicPartition, Long> from = ends();
    long first = sent + 1;
    write(rows.size(), rows.iterator()::next);
    filler.commitTransaction();
    PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
    Prediction[] predictions = new Prediction[rows.size()];
    awaitAll(
        from,
        rows.size(),
        each -> predictions[(int) (key(each) - first)] = decoder.decode(each.value()));
    return List.of(predictions);
  }

  /**
   * Returns the records a second at which the process drains a backlog. The rate is the slope of
   * the output's committed end, so neither the wait for the first batch nor for the last counts.
   */
  double rate(int count) throws Exception {
    Map<TopicPartition, Long> from = ends();
    long start = end();
    fill(count);
    List<long[]> rises = new ArrayList<>(List.of(new long[] {System.nanoTime(), start}));
    process.await(
        count + " predictions",
        () -> {
          long end = end();
          if (end > rises.get(rises.size() - 1)[1]) {
            rises.add(new long[] {System.nanoTime(), end});
          }
          return end >= start + count;
        });
    awaitAll(from, count, prediction -> {});
    int trimmed = rises.size() >= 5 ? 1 : 0;
    long[] first = rises.get(trimmed);
    long[] last = rises.get(rises.size() - 1 - trimmed);
    return 1e9 * (last[1] - first[1]) / (last[0] - first[0]);
  }

  /** Returns the records a second at which lanes together drain backlogs that appear at once. */
  static double rateOfAll(List<Lane> lanes, int count) throws Exception {
    List<Map<TopicPartition, Long>> from = lanes.stream().map(Lane::ends).toList();
    long[] starts = lanes.stream().mapToLong(Lane::end).toArray();
    lanes.forEach(lane -> lane.write(count, lane.records));
    long began = System.nanoTime();
    lanes.forEach(lane -> lane.filler.commitTransaction());
    for (int i = 0; i < starts.length; i++) {
      Lane lane = lanes.get(i);
      long target = starts[i] + count;
      lane.process.await(count + " predictions", () -> lane.end() >= target);
    }
    double seconds = (System.nanoTime() - began) / 1e9;
    for (int i = 0; i < starts.length; i++) {
      lanes.get(i).awaitAll(from.get(i), count, prediction -> {});
    }
    return lanes.size() * count / seconds;
  }

  /**
   * Sends records at a steady pace, and runs {@code meanwhile} after a third of them. Delays count
   * from when a record was due, so a stalled sender cannot hide any. The flow goes on a little past
   * the last that counts, whose commit would otherwise wait for an empty poll.
   */
  List<Arrival> pace(int count, int perSecond, Runnable meanwhile) throws Exception {
    List<Arrival> arrivals = new ArrayList<>();
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of("linger.ms", 0))) {
      ends().forEach(reader::seek);
      producer.send(record(UNCOUNTED, records.get())).get(); // the first send also connects
      long gap = 1_000_000_000L / perSecond;
      long start = System.nanoTime() + POLL.toNanos();
      CompletableFuture<Void> third = new CompletableFuture<>();
      Runnable send =
          () -> {
            for (int i = 0; i < count + perSecond / 4; i++) {
              while (System.nanoTime() < start + i * gap) {
                LockSupport.parkNanos(start + i * gap - System.nanoTime());
              }
              producer.send(record(i < count ? i : UNCOUNTED, records.get()));
              if (i == count / 3) {
                third.complete(null);
              }
            }
          };
      CompletableFuture<Void> work =
          CompletableFuture.allOf(
              third.thenRunAsync(meanwhile, task -> new Thread(task).start()),
              CompletableFuture.runAsync(send, task -> new Thread(task).start()));
      process.await(count + " predictions", () -> collect(arrivals, start, gap) >= count);
      work.join();
    }
    return arrivals;
  }

  /** Reads until records stop coming, since a pause between polls would add to the delays. */
  private int collect(List<Arrival> arrivals, long start, long gap) {
    for (int idle = 0; idle < 3; idle++) {
      for (ConsumerRecord<byte[], byte[]> record : reader.poll(POLL)) {
        idle = -1;
        if (key(record) != UNCOUNTED) {
          arrivals.add(new Arrival(record.value(), System.nanoTime() - start - key(record) * gap));
        }
      }
    }
    return arrivals.size();
  }

  /** Writes a backlog in one transaction, so that it appears at once, when the writing is over. */
  private void fill(int count) {
    write(count, records);
    filler.commitTransaction();
  }

  private void write(int count, Supplier<byte[]> rows) {
    filler.beginTransaction();
    for (int i = 0; i < count; i++) {
      filler.send(record(++sent, rows.get()));
    }
    filler.flush();
  }

  /** Reads the last records' predictions. Routing changes their order, so each one is counted. */
  private void awaitAll(Map<TopicPartition, Long> from, int count, Reading reading)
      throws Exception {
    BitSet seen = new BitSet(count);
    from.forEach(reader::seek);
    process.await(
        count + " predictions",
        () -> {
          ConsumerRecords<byte[], byte[]> batch;
          do {
            batch = reader.poll(POLL);
            for (ConsumerRecord<byte[], byte[]> prediction : batch) {
              long age = sent - key(prediction);
              if (age < count) {
                Checks.require(!seen.get((int) age), "A record was predicted twice.");
                seen.set((int) age);
                reading.accept(prediction);
              }
            }
          } while (!batch.isEmpty() && seen.nextClearBit(0) < count);
          return seen.nextClearBit(0) >= count;
        });
  }

  private ProducerRecord<byte[], byte[]> record(long key, byte[] row) {
    byte[] keyBytes = ByteBuffer.allocate(Long.BYTES).putLong(key).array();
    return new ProducerRecord<>(cluster.topics().features(), keyBytes, row);
  }

  private static long key(ConsumerRecord<byte[], byte[]> record) {
    return ByteBuffer.wrap(record.key()).getLong();
  }

  private long end() {
    return ends().values().stream().mapToLong(Long::longValue).sum();
  }

  private Map<TopicPartition, Long> ends() {
    return reader.endOffsets(output);
  }

  @Override
  public void close() {
    filler.close();
    reader.close();
    process.close();
  }
}
