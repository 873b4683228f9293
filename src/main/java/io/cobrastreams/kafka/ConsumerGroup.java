package io.cobrastreams.kafka;

import static io.cobrastreams.kafka.Futures.await;

import io.cobrastreams.streams.Cluster;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The consumer group of one application: who is in it, and how far it has read. */
public record ConsumerGroup(Cluster cluster, Admin admin, String id) {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerGroup.class);
  private static final Duration BETWEEN_PURGES = Duration.ofSeconds(30);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(200);

  /** Returns the group of a pipeline's role. */
  public static ConsumerGroup of(Cluster cluster, Admin admin, String role) {
    return new ConsumerGroup(cluster, admin, Application.id(cluster, role));
  }

  /** Tells whether no instance runs. One that was killed counts until its session times out. */
  public boolean isEmpty() {
    return members().isEmpty();
  }

  /** Waits at most this long for all members to leave, and tells whether they have. */
  public boolean emptiesWithin(Duration time) {
    return holdsWithin(time, this::isEmpty);
  }

  /** Waits at most this long for an instance to join, and tells whether one has. */
  public boolean fillsWithin(Duration time) {
    return holdsWithin(time, () -> !isEmpty());
  }

  /** Returns the next offset to be read in each partition of a topic, or 0 if none is committed. */
  public List<Long> offsets(String topic) {
    Map<TopicPartition, OffsetAndMetadata> committed =
        await(admin.listConsumerGroupOffsets(id).partitionsToOffsetAndMetadata());
    return partitions(topic).stream()
        .map(
            partition ->
                Optional.ofNullable(committed.get(partition))
                    .map(OffsetAndMetadata::offset)
                    .orElse(0L))
        .toList();
  }

  /** Has the empty group read a topic again from these offsets, or as far back as it is kept. */
  public void rewind(String topic, List<Long> offsets) {
    Map<TopicPartition, OffsetAndMetadata> moved = new HashMap<>();
    bounds(topic, OffsetSpec.earliest())
        .forEach(
            (partition, first) -> {
              long wanted =
                  partition.partition() < offsets.size() ? offsets.get(partition.partition()) : 0;
              moved.put(partition, new OffsetAndMetadata(Math.max(first, wanted)));
            });
    await(admin.alterConsumerGroupOffsets(id, moved).all());
  }

  /**
   * Waits until the group has read all that a topic holds now, and tells whether it has. It gives
   * up after {@code time}, and at once if no instance runs.
   */
  public boolean catchesUp(String topic, Duration time) {
    Map<TopicPartition, Long> ends = bounds(topic, OffsetSpec.latest());
    try (Consumer<byte[], byte[]> reader =
        cluster.consumer(Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50))) {
      holdsWithin(time, () -> hasRead(topic, ends, reader) || isEmpty());
      return hasRead(topic, ends, reader);
    }
  }

  /**
   * Deletes what the group has read of a topic that is its own, until the thread is interrupted.
   */
  public void keepPurging(String topic) {
    for (LockSupport.parkNanos(BETWEEN_PURGES.toNanos());
        !Thread.currentThread().isInterrupted();
        LockSupport.parkNanos(BETWEEN_PURGES.toNanos())) {
      try {
        List<Long> read = offsets(topic);
        await(
            admin
                .deleteRecords(
                    partitions(topic).stream()
                        .collect(
                            Collectors.toMap(
                                each -> each,
                                each -> RecordsToDelete.beforeOffset(read.get(each.partition())))))
                .all());
      } catch (AuthorizationException e) {
        LOG.warn(
            "{} grows, since this user may not delete its scored records. {}",
            topic,
            KafkaFaults.SEE_DRY_RUN);
        return;
      } catch (RuntimeException e) {
        LOG.debug("{} is purged next time: {}", topic, e.toString());
      }
    }
  }

  /** Returns how many offsets a topic spans, which is 0 only if it holds no record. */
  long span(String topic) {
    Map<TopicPartition, Long> firsts = bounds(topic, OffsetSpec.earliest());
    return bounds(topic, OffsetSpec.latest()).entrySet().stream()
        .mapToLong(end -> end.getValue() - firsts.getOrDefault(end.getKey(), 0L))
        .sum();
  }

  Collection<MemberDescription> members() {
    try {
      return await(admin.describeConsumerGroups(List.of(id)).all())
          .values()
          .iterator()
          .next()
          .members();
    } catch (GroupIdNotFoundException neverJoined) {
      return List.of();
    }
  }

  // Offsets alone cannot tell: the last ones of a partition may be transactions' markers.
  private boolean hasRead(
      String topic, Map<TopicPartition, Long> ends, Consumer<byte[], byte[]> reader) {
    List<Long> next = offsets(topic);
    for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
      TopicPartition partition = end.getKey();
      reader.assign(List.of(partition));
      reader.seek(partition, next.get(partition.partition()));
      while (reader.position(partition) < end.getValue()) {
        if (reader.poll(BETWEEN_LOOKS).records(partition).stream()
            .anyMatch(record -> record.offset() < end.getValue())) {
          return false;
        }
      }
    }
    return true;
  }

  private Map<TopicPartition, Long> bounds(String topic, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> asked =
        partitions(topic).stream()
            .collect(Collectors.toMap(partition -> partition, partition -> which));
    return await(
            admin.listOffsets(asked, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED)).all())
        .entrySet()
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, found -> found.getValue().offset()));
  }

  private List<TopicPartition> partitions(String topic) {
    int count =
        await(admin.describeTopics(List.of(topic)).allTopicNames())
            .values()
            .iterator()
            .next()
            .partitions()
            .size();
    return IntStream.range(0, count).mapToObj(number -> new TopicPartition(topic, number)).toList();
  }

  private static boolean holdsWithin(Duration time, BooleanSupplier condition) {
    Instant deadline = Instant.now().plus(time);
    while (!condition.getAsBoolean()) {
      if (Instant.now().isAfter(deadline)) {
        return false;
      }
      LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
    }
    return true;
  }
}
