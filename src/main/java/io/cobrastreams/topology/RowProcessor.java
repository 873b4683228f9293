package io.cobrastreams.topology;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.wire.ChangeEvent;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.streams.DeadLetter;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Gives each record of an input topic exactly one fate: a result, a dead letter, or a skip. */
public abstract class RowProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  /** The names of the two sinks that a topology must put below this processor. */
  public static final String RESULTS = "results";

  public static final String DEAD_LETTERS = "dead-letters";

  protected final Wiring wiring;
  protected final RecordKeys keys = new RecordKeys();
  private final RecordDecoder decoder;

  protected RowProcessor(Wiring wiring) {
    this.wiring = wiring;
    decoder = wiring.settings().formats().newDecoder();
  }

  /** Returns a record's result, or null to skip it, or throws {@link BadRecordException}. */
  protected abstract @Nullable Record<byte[], byte[]> resultOf(Record<byte[], byte[]> record);

  @Override
  public final void process(Record<byte[], byte[]> record) {
    Record<byte[], byte[]> result;
    try {
      result = resultOf(record);
    } catch (BadRecordException fault) {
      refuse(record, fault);
      return;
    }
    if (result == null) {
      skip();
    } else {
      context().forward(result, RESULTS);
    }
  }

  protected void refuse(Record<byte[], byte[]> record, BadRecordException fault) {
    DeadLetter letter = wiring.deadLetters().of(record, context(), fault);
    context().forward(letter.record(), DEAD_LETTERS);
    wiring.listener().deadLetter(letter);
  }

  protected void skip() {
    wiring.listener().skipped(context().recordMetadata().orElseThrow().topic());
  }

  /** Tells whether the row last decoded came from a database's change event. */
  protected final boolean isChangeEvent(Row row) {
    return decoder.lastChange().or(() -> ChangeEvent.flattenedInto(row)).isPresent();
  }

  /**
   * Gives a row its record's key and timestamp, where a timeline names them. The key goes without
   * its schema, as the feedback join writes it, so that late labels reach the same entity.
   */
  protected final Row stamped(
      @Nullable TimeSpec timeline, Row row, byte @Nullable [] key, long timestamp) {
    if (timeline == null) {
      return row;
    }
    String entity = null;
    if (key != null && TimeSpec.KEY.equals(timeline.entity())) {
      String topic = context().recordMetadata().orElseThrow().topic();
      entity = keys.text(wiring.registry().await(() -> decoder.plainKey(key, topic)));
    }
    return RecordKeys.stamped(timeline, row, entity, timestamp);
  }

  /** Returns a record's row, or null for a tombstone, a delete, or a row that feedback wrote. */
  protected final @Nullable Row decode(Record<byte[], byte[]> record) {
    if (JoinMark.isAmongFeatures(wiring.topics(), record.headers())) {
      return null;
    }
    Header header = record.headers().lastHeader(RecordDecoder.SCHEMA_HEADER);
    byte[] schema = header == null ? null : header.value();
    decoder.from(context().recordMetadata().orElseThrow().topic());
    return wiring.registry().await(() -> decoder.decode(record.value(), schema));
  }
}
