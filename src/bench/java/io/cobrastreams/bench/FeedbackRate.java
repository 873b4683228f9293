package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.streams.Cluster;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** How fast the feedback topology joins records to their labels, each under a key of its own. */
final class FeedbackRate implements AutoCloseable {
  private final Cluster cluster;
  private final Records records;
  private final Child joiner;
  private final Producer<byte[], byte[]> producer;
  private final Consumer<byte[], byte[]> reader;
  private final List<TopicPartition> joined;
  private long sent;

  /** Starts our join, or if that is given, Kafka Streams' own under its Java settings. */
  private FeedbackRate(Broker broker, Workload workload, @Nullable FeedbackRate ours)
      throws Exception {
    cluster = broker.newCluster();
    TopicSetup.create(cluster, cluster.topics().training());
    TopicSetup.create(cluster, cluster.topics().labels());
    records = new Records(workload.rows(), 1);
    joiner =
        ours == null
            ? broker.run(cluster, "feedback", "", "--label=y")
            : broker.baseline(WindowedJoin.class, cluster, ours.joiner);
    producer =
        cluster.producer(
            Map.of(
                "transactional.id", cluster.name() + "-filler", "transaction.timeout.ms", 600_000));
    producer.initTransactions();
    reader = cluster.consumer(Map.of());
    joined =
        reader.partitionsFor(cluster.topics().training()).stream()
            .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
            .toList();
  }

  static void run(Workbench bench, Results results) throws Exception {
    int pairs = bench.recordsPerRound(450_000);
    Workload workload = bench.real();
    try (Broker broker = new Broker(bench);
        FeedbackRate ours = new FeedbackRate(broker, workload, null);
        FeedbackRate theirs = new FeedbackRate(broker, workload, ours)) {
      for (int warm = 0; warm < 3; warm++) {
        ours.rate(bench.size(50_000));
        theirs.rate(bench.size(50_000));
      }
      List<Series> rates =
          Series.inTurns(bench.rounds(), List.of(() -> ours.rate(pairs), () -> theirs.rate(pairs)));
      results.ratio(
          "A record and its label joined",
          "Kafka Streams' windowed join",
          rates.get(0),
          rates.get(1),
          "records/s",
          Target.atLeast(0.7));
    }
  }

  /** Counts from when a backlog appears until its last joined row is committed. */
  private double rate(int pairs) throws Exception {
    producer.beginTransaction();
    for (int pair = 0; pair < pairs; pair++) {
      byte[] key = Long.toString(++sent).getBytes(UTF_8);
      producer.send(
          new ProducerRecord<>(cluster.topics().features(), key, records.next(Format.JSON)));
      producer.send(new ProducerRecord<>(cluster.topics().labels(), key, key));
    }
    producer.flush();
    long before = end();
    long start = System.nanoTime();
    producer.commitTransaction();
    // Offsets count the marks of transactions too, but those are under one in a thousand.
    joiner.await(pairs + " joined rows", () -> end() >= before + pairs);
    return 1e9 * pairs / (System.nanoTime() - start);
  }

  private long end() {
    return reader.endOffsets(joined).values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public void close() {
    producer.close();
    reader.close();
    joiner.close();
  }
}
