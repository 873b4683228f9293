package io.cobrastreams.topology.scoring;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.history.HistoryPartitions;
import io.cobrastreams.topology.history.PartitionedFeatures;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Scores a record in its entity's partition, as if it had just come from the features topic. */
public final class RoutedScoring extends ScoringProcessor {
  private final HistoryPartitions partitions;
  private @Nullable RoutedKey inHand;

  /** The follower hands over the same instances until a swap. */
  private final IdentityHashMap<CobraModel, CobraModel> local = new IdentityHashMap<>();

  private RoutedScoring(
      Wiring wiring,
      Supplier<CobraModel> models,
      HistoryPartitions partitions,
      ExplanationWarnings warnings) {
    super(wiring, models, true, warnings);
    this.partitions = partitions;
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      Wiring wiring, Supplier<CobraModel> models, HistoryPartitions partitions) {
    ExplanationWarnings warnings = new ExplanationWarnings(wiring.settings().formats());
    return () -> new RoutedScoring(wiring, models, partitions, warnings);
  }

  @Override
  public void process(Record<byte[], byte[]> routed) {
    RoutedKey key = RoutedKey.read(wiring.topics().features(), routed.key());
    inHand = key;
    super.process(new Record<>(key.key(), routed.value(), key.timestamp(), routed.headers()));
  }

  @Override
  public void close() {
    local.clear(); // The task may be revived, with its store opened anew.
  }

  /** After a swap to a model with another entity column, a record has to move again. */
  @Override
  boolean holds(int partition) {
    return partition == context().taskId().partition();
  }

  @Override
  protected RecordMetadata origin() {
    return Objects.requireNonNull(inHand);
  }

  @Override
  CobraModel here(CobraModel model) {
    PartitionedFeatures features = PartitionedFeatures.of(model);
    if (features == null) {
      return model;
    }
    if (!local.containsKey(model)) {
      local.keySet().removeIf(earlier -> !isInUse(earlier));
    }
    return local.computeIfAbsent(
        model,
        unused ->
            model.scoredBy(model.scorer().withFeatures(features.in(partitions.of(context())))));
  }
}
