package io.cobrastreams.topology.training;

import static io.cobrastreams.kafka.Futures.await;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.sort.LabelSorter;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.topology.labels.ChangelogReader;
import io.cobrastreams.topology.labels.LabelChanges;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelLog;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.TrainingRow;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Reads and changes the training sample, or the history that takes its place, from outside the
 * trainer, which may be running or not. It never writes to the training topic, which may be someone
 * else's.
 */
public final class SampleAdmin implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Cluster cluster;
  private final Admin admin;
  private final Trainers trainers;
  private final String funnel;
  private final String changelog;

  /** The topic of changes to the history, if that is where the trainer keeps its rows. */
  private final @Nullable String history;

  /** Connects, or throws {@link CobraException} if Kafka is away or no trainer has ever run. */
  public SampleAdmin(Cluster cluster, Guarantee guarantee) {
    this.cluster = cluster;
    admin = Preflight.connect(cluster);
    trainers = new Trainers(cluster, admin, guarantee);
    funnel = Trainers.funnelTopic(cluster);
    changelog = trainers.group().id() + "-" + SampleStore.STORE + "-changelog";
    Set<String> topics = call(() -> await(admin.listTopics().names()));
    String labels = trainers.group().id() + "-" + LabelChanges.TOPIC + "-repartition";
    history =
        topics.contains(labels)
                && Trainers.claimIn(trainers.catalog()).filter(Trainers::isTimed).isPresent()
            ? labels
            : null;
    if (!topics.containsAll(List.of(funnel, changelog))) {
      close();
      throw new CobraException(
          "%s has no training sample: no trainer has run there. Check --name, or start `cobra run`."
              .formatted(cluster));
    }
  }

  /** Returns the rows that the trainer has committed, oldest first. */
  public List<TrainingRow> rows() {
    List<TrainingRow> rows = new ArrayList<>();
    forEachRow(rows::add);
    rows.sort(Comparator.comparingLong(TrainingRow::timestamp));
    return rows;
  }

  /** Hands over those rows in any order. A history need not fit the heap. */
  public void forEachRow(Consumer<TrainingRow> action) {
    call(
        () -> {
          if (history == null) {
            readSample().forEach(action);
          } else {
            readHistory(action);
          }
          return true;
        });
  }

  /** Waits for a running trainer to take in all that was sent by now, and tells whether it has. */
  public boolean awaitTrainer() {
    return call(
        () ->
            trainers.group().catchesUp(cluster.topics().training(), PATIENCE)
                && trainers.group().catchesUp(changes(), PATIENCE));
  }

  /** Sends changes, and tells whether a trainer has made them. If not, the next to run will. */
  public boolean change(List<SampleChange> changes) {
    return call(
        () -> {
          send(changes);
          return trainers.group().catchesUp(changes(), PATIENCE);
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
        if (history == null) {
          byte[] key = new RecordPosition(now, -1, sent.size()).toKey();
          sent.add(
              producer.send(new ProducerRecord<>(funnel, 0, key, SampleRecords.write(change))));
        } else {
          byte[] value = LabelChanges.removal(change, now).value();
          for (PartitionInfo each : producer.partitionsFor(history)) {
            sent.add(producer.send(new ProducerRecord<>(history, each.partition(), null, value)));
          }
        }
      }
      sent.forEach(Futures::await);
    }
  }

  private String changes() {
    return Objects.requireNonNullElse(history, funnel);
  }

  private Collection<TrainingRow> readSample() {
    Map<Bytes, TrainingRow> rows = new TreeMap<>();
    read(
        changelog,
        (partition, key, value) -> {
          if (value != null
              && SampleRecords.read(key.get(), value) instanceof SampleChange.Put put) {
            rows.put(key, put.row());
          } else {
            rows.remove(key);
          }
        });
    return rows.values();
  }

  private void readHistory(Consumer<TrainingRow> action) {
    Path folder = Path.of(System.getProperty("java.io.tmpdir"));
    try (LabelSorter sorter =
        new LabelSorter(
            folder, value -> LabelEntry.read(value).toTrainingRow().row(Row.builder()))) {
      read(
          ChangelogReader.topic(cluster),
          (partition, key, value) -> SortedHistory.sort(sorter, key, value));
      sorter.forEachRow((label, value) -> action.accept(LabelEntry.read(value).toTrainingRow()));
    }
  }

  private void read(String topic, LabelLog.Changes changes) {
    try (ChangelogReader reader = new ChangelogReader(cluster, topic, List.of())) {
      reader.catchUp(changes);
    }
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
