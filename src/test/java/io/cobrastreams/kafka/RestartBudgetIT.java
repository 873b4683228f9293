package io.cobrastreams.kafka;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Kafka;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.World;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The faults that a broker's restart leaves by chance, brought about in other ways. */
class RestartBudgetIT {
  private static final int RECORDS = 40;
  private static final KafkaException FAILED_COMMIT =
      new KafkaException(
          "Unhandled error in EndTxnResponse: The server experienced an unexpected error when"
              + " processing the request.");

  private final Cluster cluster = TestBroker.cluster();
  private final CompletableFuture<CobraException> failure = new CompletableFuture<>();
  @TempDir private Path folder;
  @AutoClose private Application application;

  @Test
  void aNewThreadRedoesTheWorkOnce() {
    sendRecords();
    startCopying(Map.of(15, FAILED_COMMIT, 30, new InvalidTxnStateException("Too late")));

    assertEachRecordIsCopiedOnce();
  }

  @Test
  void aTopicThatOneRebalanceMissesIsFoundByTheNext() {
    startCopying(Map.of());
    eventually().until(() -> failure.isDone() || aSpareIsInUse());
    sendRecords();

    assertEachRecordIsCopiedOnce();
  }

  @Test
  void aFaultThatLastsEndsTheApplication() {
    sendRecords();
    startCopying(Map.of(1, FAILED_COMMIT, 2, FAILED_COMMIT, 3, FAILED_COMMIT));

    eventually().until(failure::isDone);

    assertThat(failure.join()).hasMessageContainingAll("has stopped", "EndTxnResponse");
  }

  private boolean aSpareIsInUse() {
    return application.streams().metadataForLocalThreads().stream()
        .anyMatch(thread -> thread.threadName().endsWith("StreamThread-2"));
  }

  private void assertEachRecordIsCopiedOnce() {
    String output = cluster.topics().predictions();
    eventually().until(() -> failure.isDone() || Kafka.read(cluster, output).size() >= RECORDS);

    assertThat(failure).isNotDone();
    application.close();
    assertThat(Kafka.read(cluster, output).stream().map(Kafka::number))
        .containsExactlyInAnyOrderElementsOf(IntStream.range(0, RECORDS).boxed().toList());
  }

  private void sendRecords() {
    Kafka.sendRows(cluster, cluster.topics().features(), World.USUAL.rows(0, RECORDS));
  }

  private void startCopying(Map<Integer, KafkaException> faultAtCall) {
    Topics topics = cluster.topics();
    TopicSetup.create(cluster, topics.predictions());
    AtomicInteger calls = new AtomicInteger();
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(topics.features(), Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .peek(
            (key, value) -> {
              KafkaException fault = faultAtCall.get(calls.incrementAndGet());
              if (fault != null) {
                throw fault;
              }
            })
        .to(topics.predictions(), Produced.with(Serdes.ByteArray(), Serdes.ByteArray()));
    // Like the trainer, it has one thread however many the scorer is given.
    StreamSettings settings = StreamSettings.builder().threads(8).stateDir(folder).build();
    application =
        new Application(cluster, settings, "copying", builder.build(), Map.of(), failure::complete);
    application.streams().start();
  }
}
