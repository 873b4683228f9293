package io.cobrastreams.topology.forecast;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.labels.LabelKeys;
import io.cobrastreams.topology.rows.SampleRows;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.Record;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the rows of the features topic that have no label to their entity's partition. */
public final class FutureRouter extends RowProcessor {
  /** Sends a row where its entity's labels are. */
  public static final StreamPartitioner<byte[], byte[]> PARTITIONER =
      (topic, key, value, partitions) -> Optional.of(Set.of(LabelKeys.partition(key, partitions)));

  private static final Logger LOG = LoggerFactory.getLogger(FutureRouter.class);
  private static final int LARGEST_ROW = 16 << 10;

  private final Supplier<CobraModel> models;
  private boolean warned;

  public FutureRouter(Wiring wiring, Supplier<CobraModel> models) {
    super(wiring);
    this.models = models;
  }

  @Override
  protected boolean handle(Record<byte[], byte[]> record) {
    TimeSpec timeline = models.get().timeline().orElse(null);
    Row decoded = decode(record);
    if (timeline == null || decoded == null) {
      return false;
    }
    Row row = stamped(timeline, decoded, record.key(), record.timestamp());
    if (timeline.reading().isIn(row)) {
      return false;
    }
    byte[] key = ForecastStore.futureKey(timeline.entityOf(row), timeline.timeOf(row)).get();
    byte[] cells = SampleRows.write(row);
    if (key.length + cells.length <= LARGEST_ROW) {
      context()
          .forward(new Record<>(key, cells, context().currentSystemTimeMs(), new RecordHeaders()));
    } else if (!warned) {
      warned = true;
      LOG.warn(
          "Forecasts leave out rows of future columns that are over 16 KiB, such as offset {} of {}-{}.",
          origin().offset(),
          origin().topic(),
          origin().partition());
    }
    return true;
  }

  /** Scoring reads the same record, and writes its dead letter. */
  @Override
  protected void refuse(Record<byte[], byte[]> record, BadRecordException fault) {}

  /** Scoring counts it. */
  @Override
  protected void skip() {}
}
