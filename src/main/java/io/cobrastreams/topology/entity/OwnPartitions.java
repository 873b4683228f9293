package io.cobrastreams.topology.entity;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.history.PartitionedFeatures;
import io.cobrastreams.topology.labels.LabelStore;
import io.cobrastreams.topology.training.Trainers;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.QueryableStoreTypes;

/** The partitions of the labels that this instance's trainer has at the moment, and its model. */
final class OwnPartitions {
  private final Supplier<Optional<CobraModel>> serving;
  private final Supplier<Map<String, KafkaStreams>> applications;

  OwnPartitions(
      Supplier<Optional<CobraModel>> serving, Supplier<Map<String, KafkaStreams>> applications) {
    this.serving = serving;
    this.applications = applications;
  }

  /** Returns the serving model, if it has entities whose labels the trainers keep. */
  Optional<CobraModel> model() {
    return serving.get().filter(model -> PartitionedFeatures.of(model) != null);
  }

  /** Returns the number of partitions of all trainers together; 0 without such a model. */
  int count() {
    return serving
        .get()
        .map(PartitionedFeatures::of)
        .map(PartitionedFeatures::partitions)
        .orElse(0);
  }

  /** Reads a partition, unless it is elsewhere or leaves meanwhile. */
  <T> Optional<T> read(int partition, BiFunction<CobraModel, StoredEntities, T> reader) {
    KafkaStreams training = applications.get().get(Trainers.ROLE);
    if (training == null || !training.state().isRunningOrRebalancing()) {
      return Optional.empty();
    }
    try {
      StoredEntities store =
          new StoredEntities(
              training.store(
                  StoreQueryParameters.fromNameAndType(
                          LabelStore.STORE, QueryableStoreTypes.<Bytes, byte[]>keyValueStore())
                      .withPartition(partition)));
      return model().map(model -> reader.apply(model, store));
    } catch (InvalidStateStoreException elsewhere) {
      return Optional.empty();
    }
  }
}
