package io.cobrastreams.topology.forecast;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the trainers under a test driver: it keeps the training topic's rows in the heap,
 * as a model's history.
 */
public final class HeapLabels implements Supplier<CobraModel> {
  private final Supplier<CobraModel> models;
  private final List<Row> rows = new ArrayList<>();
  private @Nullable CobraModel given;
  private @Nullable CobraModel knowing;

  public HeapLabels(Supplier<CobraModel> models) {
    this.models = models;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Another instance is a swap.
  public synchronized CobraModel get() {
    CobraModel latest = models.get();
    if (knowing == null || latest != given) {
      given = latest;
      knowing = latest.knowing(rows);
    }
    return knowing;
  }

  /** Returns the step that takes the rows, and tells a {@link ForecastProcessor} of them. */
  public RowProcessor newProcessor(Wiring shared) {
    return new RowProcessor(shared) {
      @Override
      protected boolean handle(Record<byte[], byte[]> record) {
        TimeSpec timeline = get().timeline().orElse(null);
        Row decoded = decode(record);
        if (timeline != null && decoded != null) {
          Row row = stamped(timeline, decoded, record.key(), record.timestamp());
          learn(row);
          context()
              .forward(
                  record.withKey(
                      LabelKeys.named(ForecastProcessor.NOTICE, timeline.entityOf(row), 0).array()),
                  ForecastTopics.ROLE);
        }
        return true;
      }
    };
  }

  private synchronized void learn(Row row) {
    get().scorer().history().orElseThrow().learn(List.of(row));
    rows.add(row);
  }
}
