package io.cobrastreams.topology.forecast;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.ForecastRecords;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Outlook;
import io.cobrastreams.history.Series;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.serving.Forecaster;
import io.cobrastreams.topology.history.HistoryPartition;
import io.cobrastreams.topology.history.PartitionedFeatures;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One model, as it forecasts the entities of one partition. For one thread. */
final class ModelInPartition {
  private final CobraModel model;
  private final HistoryPartition partition;
  private final Forecaster forecaster;
  private final HistoryFeatures features;

  /** The sampled entities' labels, or all where they are not partitioned, as of a single series. */
  private final History inHeap;

  private final @Nullable PartitionedFeatures partitioned;
  private final String request;

  ModelInPartition(CobraModel model, HistoryPartition partition, OutputFormat format) {
    this.model = model;
    this.partition = partition;
    forecaster = model.forecaster();
    features = model.historySpec().orElseThrow().features();
    inHeap = model.scorer().history().orElseThrow();
    partitioned = PartitionedFeatures.of(model);
    request = model.version() + model.quantiles() + format.name() + (partitioned != null);
  }

  /** Returns a number that rises when a calibration or an origin may have changed. */
  long revision() {
    return inHeap.revision();
  }

  /** Returns entities, of any partition, that may have labels which the trainers never sent. */
  List<String> ownEntities() {
    return partitioned == null ? inHeap.entityNames() : partitioned.heldEntities();
  }

  /**
   * Tells whether an entity's labels cannot be had, as just after a first fit. It may well have
   * some.
   */
  boolean isBlindTo(String entity) {
    return partitioned == null
        && !features.sample().contains(entity)
        && inHeap.series(entity) == null;
  }

  Optional<Long> origin(String entity) {
    return labels(entity)
        .flatMap(labels -> forecaster.origin(entity, labels))
        .map(Observation::time);
  }

  Optional<Forecast> forecast(String entity, NavigableMap<Long, Row> future) {
    return labels(entity).flatMap(labels -> forecaster.forecast(entity, labels, future));
  }

  String keyOf(Forecast forecast) {
    return ForecastRecords.key(forecast.entity(), model.label().name());
  }

  /** Returns a digest of what a forecast depends on, besides what comes through its partition. */
  long basis(String entity, long origin) {
    int labels = partitioned == null ? inHeap.labelsOf(entity).hashCode() : 0;
    String all = String.join(" ", request, forecaster.calibrationAt(origin), origin + " " + labels);
    return ForecastEntry.digestOf(all.getBytes(StandardCharsets.UTF_8));
  }

  /** Tells whether an entity that is not stale would get the record that it has. */
  boolean agreesWith(String entity, ForecastEntry entry) {
    Outlook outlook = features.outlook();
    boolean originStays =
        entry.isPublished() && (outlook == null || outlook.defaultLabel() == null);
    return (originStays ? Optional.of(entry.origin()) : origin(entity))
        .map(origin -> basis(entity, origin) == entry.basis())
        .orElse(!entry.isPublished());
  }

  /** Rows that name no entity have nothing in common. */
  private Optional<Series> labels(String entity) {
    if (entity.isEmpty() && features.timeline().entity() != null) {
      return Optional.empty();
    }
    return Optional.ofNullable(
        partitioned == null ? inHeap.series(entity) : partitioned.labelsIn(partition, entity));
  }
}
