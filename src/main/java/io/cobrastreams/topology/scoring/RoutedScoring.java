package io.cobrastreams.topology.scoring;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.history.HistoryPartitions;
import io.cobrastreams.topology.history.PartitionedFeatures;
import io.cobrastreams.topology.history.Tour;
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
  protected RecordMetadata origin() {
    return Objects.requireNonNull(inHand);
  }

  @Override
  Tour tour(PartitionedFeatures features, CobraModel model, Row row) {
    Tour tour = new Tour(features, model.version(), row, Objects.requireNonNull(inHand).tours());
    tour.visit(
        context().taskId().partition(), partitions.of(context()), context().currentSystemTimeMs());
    return tour;
  }
}
