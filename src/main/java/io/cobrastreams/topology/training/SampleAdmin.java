package io.cobrastreams.topology.training;

import static io.cobrastreams.kafka.Futures.await;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.TrainingRow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;

/**
 * Reads and changes the training sample from outside the trainer, which may be running or not. It
 * never writes to the training topic, which may be someone else's.
 */
public final class SampleAdmin implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration POLL = Duration.ofMillis(100);

  private final Cluster cluster;
  private final Admin admin;
  private final Trainers trainers;
  private final String funnel;
  private final String changelog;

  /** Connects, or throws {@link CobraException} if Kafka is away or no trainer has ever run. */
  public SampleAdmin(Cluster cluster, Guarantee guarantee) {
    this.cluster = cluster;
    admin = Preflight.connect(cluster);
    trainers = new Trainers(cluster, admin, guarantee);
    funnel = Trainers.funnelTopic(cluster);
    changelog = trainers.group().id() + "-" + SampleStore.STORE + "-changelog";
    if (!call(() -> await(admin.listTopics().names())).containsAll(List.of(funnel, changelog))) {
      close();
      throw new CobraException(
          "%s has no training sample: no trainer has run there. Check --name, or start `cobra run`."
              .formatted(cluster));
    }
  }

  /** Returns the rows that the trainer has committed, oldest first. */
  public List<TrainingRow> rows() {
    return call(this::readChangelog);
  }

  /** Waits for a running trainer to take in all that was sent by now, and tells whether it has. */
  public boolean awaitTrainer() {
    return call(
        () ->
            trainers.group().catchesUp(cluster.topics().training(), PATIENCE)
                && trainers.group().catchesUp(funnel, PATIENCE));
  }

  /** Sends changes, and tells whether a trainer has made them. If not, the next to run will. */
  public boolean change(List<SampleChange> changes) {
    return call(
        () -> {
          send(changes);
          return trainers.group().catchesUp(funnel, PATIENCE);
        });
  }

  /** Empties the sample and has the training topic read from its start. Tells if a trainer runs. */
  public boolean replay() {
    return call(
        () -> {
          boolean running = !trainers.group().isEmpty();
          trainers.whilePaused(
              () -> {
                // In this order, a crash between the two only has rows land on themselves.
                trainers.group().rewind(cluster.topics().training(), List.of());
                send(List.of(SampleChange.RESET));
              });
          return running && trainers.group().fillsWithin(PATIENCE);
        });
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  private void send(List<SampleChange> changes) {
    try (Producer<byte[], byte[]> producer =
        cluster.producer(Map.of(ProducerConfig.ACKS_CONFIG, "all"))) {
      long now = System.currentTimeMillis();
      List<Future<?>> sent = new ArrayList<>();
      for (SampleChange change : changes) {
        byte[] key = new RecordPosition(now, -1, sent.size()).toKey();
        sent.add(producer.send(new ProducerRecord<>(funnel, 0, key, SampleRecords.write(change))));
      }
      sent.forEach(Futures::await);
    }
  }

  private List<TrainingRow> readChangelog() {
    TopicPartition partition = new TopicPartition(changelog, 0);
    Map<Bytes, TrainingRow> rows = new TreeMap<>();
    try (Consumer<byte[], byte[]> reader = cluster.consumer(Map.of())) {
      reader.assign(List.of(partition));
      long end = reader.endOffsets(List.of(partition)).getOrDefault(partition, 0L);
      while (reader.position(partition) < end) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll(POLL)) {
          if (record.value() != null
              && SampleRecords.read(record.key(), record.value()) instanceof SampleChange.Put put) {
            rows.put(Bytes.wrap(record.key()), put.row());
          } else {
            rows.remove(Bytes.wrap(record.key()));
          }
        }
      }
    }
    return List.copyOf(rows.values());
  }

  private <T> T call(Supplier<T> work) {
    try {
      return work.get();
    } catch (KafkaException e) {
      throw new CobraException(
          "The training sample of %s cannot be reached. %s"
              .formatted(cluster, KafkaFaults.explain(e)),
          e);
    }
  }
}
