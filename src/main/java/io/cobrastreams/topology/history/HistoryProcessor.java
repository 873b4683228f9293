package io.cobrastreams.topology.history;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.topology.StoreOwner;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.StoreBuilder;
import org.jspecify.annotations.Nullable;

/** Takes the trainers' labels into one partition, and answers the questions about its entities. */
public final class HistoryProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  /** The caches of all partitions together take at most one part in so many of the heap. */
  private static final int HEAP_PARTS = 5;

  private static final Duration BETWEEN_SWEEPS = Duration.ofMinutes(1);

  private final Plan plan;
  private @Nullable HistoryPartition partition;

  /** What all partitions share. */
  public record Plan(
      HistoryTopics topics, int partitions, HistoryPartitions held, Supplier<CobraModel> models) {}

  private HistoryProcessor(Plan plan) {
    this.plan = plan;
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      Plan plan, Guarantee guarantee) {
    return StoreOwner.of(() -> new HistoryProcessor(plan), newStore(guarantee));
  }

  /** Plans the store of a {@link HistoryPartition}. */
  public static StoreBuilder<?> newStore(Guarantee guarantee) {
    StoreBuilder<?> store = StoreOwner.onDisk(SeriesStore.STORE);
    // A cache reorders writes, which only a transaction makes up for.
    return guarantee == Guarantee.EXACTLY_ONCE ? store.withCachingEnabled() : store;
  }

  /** Returns the name of the store, for a processor that reads its partition. */
  public static String store() {
    return SeriesStore.STORE;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    long cacheBytes = Runtime.getRuntime().maxMemory() / HEAP_PARTS / plan.partitions;
    partition = new HistoryPartition(context.getStateStore(SeriesStore.STORE), cacheBytes);
    plan.held.opened(context.taskId().partition(), partition);
    context.schedule(BETWEEN_SWEEPS, PunctuationType.WALL_CLOCK_TIME, partition::expire);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    HistoryPartition own = Objects.requireNonNull(partition);
    if (context().recordMetadata().orElseThrow().topic().equals(plan.topics.labels())) {
      own.apply(Bytes.wrap(record.key()), record.value(), context().currentSystemTimeMs());
      return;
    }
    Question question = Question.read(record.key(), record.value());
    PartitionedFeatures features = PartitionedFeatures.of(plan.models.get());
    if (question != null
        && features != null
        && features.reading().fingerprint() == question.reading()) {
      byte[] answer =
          question.answer(own.series(features.reading(), question.entity(), question.upTo()));
      context().forward(new Record<>(record.value(), answer, context().currentSystemTimeMs()));
    }
  }

  @Override
  public void close() {
    if (partition != null) {
      plan.held.closed(context().taskId().partition(), partition);
    }
  }
}
