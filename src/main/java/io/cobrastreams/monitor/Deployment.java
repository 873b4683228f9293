package io.cobrastreams.monitor;

import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.topology.entity.EntityLookup;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.kafka.common.Metric;
import org.apache.kafka.streams.KafkaStreams;

/** What the server asks of a running pipeline. */
public interface Deployment {
  /**
   * One topology of this process.
   *
   * @param stalled whether Kafka or the schema registry is away, which Streams counts as running
   * @param lag the records that wait in the partitions that it reads; out of date while it is
   *     stalled
   */
  record RoleStatus(String name, KafkaStreams.State state, boolean stalled, long lag) {}

  Optional<CobraModel> serving();

  /** Returns the published models, oldest first. */
  List<PublishedModel> history();

  OptionalLong pinned();

  List<RoleStatus> roles();

  default Lineup lineup() {
    return Lineup.NONE;
  }

  /** Returns how the challenger does against the champion, once they have met labels. */
  default Optional<Comparison> comparison() {
    return Optional.empty();
  }

  /** Says why the roles are stalled, if they are. */
  default Optional<String> outage() {
    return Optional.empty();
  }

  /** Returns how many closest rows a prediction lists; 0 if predictions are not explained. */
  default int explain() {
    return 0;
  }

  /** Returns how much of the history this instance holds, if its model has one. */
  default Optional<HistorySize> historySize() {
    return serving().flatMap(model -> model.scorer().history()).map(History::size);
  }

  /** Returns the record that the forecasts topic has under a key. */
  default Optional<byte[]> forecastRecord(String key) {
    return Optional.empty();
  }

  /** Returns what tells of single entities, if the deployment has trainers to ask. */
  default Optional<EntityLookup> entities() {
    return Optional.empty();
  }

  /** Returns the serving model's entry in the history. */
  default Optional<PublishedModel> servingEntry() {
    String version = serving().map(CobraModel::version).orElse("");
    return history().stream().filter(entry -> version.equals("" + entry.version())).findFirst();
  }

  /** Returns the models that the gate has held back since it last let one pass, oldest first. */
  default List<PublishedModel> heldBack() {
    List<PublishedModel> all = history();
    String serving = serving().map(CobraModel::version).orElse("");
    int first = all.size();
    // One that a pin serves has been looked at.
    while (first > 0
        && !all.get(first - 1).promoted()
        && !serving.equals("" + all.get(first - 1).version())) {
      first--;
    }
    Lineup lineup = lineup();
    return all.subList(first, all.size()).stream()
        .filter(entry -> entry.version() > lineup.newest())
        .filter(
            entry ->
                entry.version() != lineup.candidate() && entry.version() != lineup.challenger())
        .toList();
  }

  static Deployment of(Pipeline pipeline) {
    return new Deployment() {
      @Override
      public Optional<CobraModel> serving() {
        return pipeline.serving();
      }

      @Override
      public Optional<HistorySize> historySize() {
        return pipeline.historySize();
      }

      @Override
      public Optional<byte[]> forecastRecord(String key) {
        return pipeline.forecastRecord(key);
      }

      @Override
      public Optional<EntityLookup> entities() {
        return Optional.of(pipeline.entities());
      }

      @Override
      public Optional<String> outage() {
        return pipeline.outage();
      }

      @Override
      public int explain() {
        return pipeline.settings().explain();
      }

      @Override
      public List<PublishedModel> history() {
        return pipeline.catalog().models();
      }

      @Override
      public OptionalLong pinned() {
        return pipeline.catalog().pinned();
      }

      @Override
      public Lineup lineup() {
        return pipeline.catalog().lineup();
      }

      @Override
      public Optional<Comparison> comparison() {
        return pipeline.catalog().comparison();
      }

      @Override
      public List<RoleStatus> roles() {
        return pipeline.applications().entrySet().stream()
            .map(application -> role(application, pipeline.isStalled()))
            .sorted(Comparator.comparing(RoleStatus::name).reversed())
            .toList();
      }
    };
  }

  private static RoleStatus role(Map.Entry<String, KafkaStreams> application, boolean stalled) {
    double lag = 0;
    for (Metric metric : application.getValue().metrics().values()) {
      if (metric.metricName().name().equals("records-lag")
          && !metric.metricName().tags().getOrDefault("client-id", "").endsWith("restore-consumer")
          && metric.metricValue() instanceof Double records
          && records > 0) {
        lag += records;
      }
    }
    return new RoleStatus(
        application.getKey(), application.getValue().state(), stalled, (long) lag);
  }
}
