package io.cobrastreams.topology.training;

import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;

/** Reads the one partition that all changes to the sample pass through. */
public final class ChangeReader extends ContextualProcessor<byte[], byte[], byte[], SampleChange> {
  @Override
  public void process(Record<byte[], byte[]> record) {
    SampleChange change = SampleRecords.read(record.key(), record.value());
    context().forward(Timestamps.present(record.withValue(change), context()));
  }
}
