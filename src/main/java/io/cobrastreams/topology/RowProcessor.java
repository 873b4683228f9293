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
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Gives each record of an input topic exactly one fate: a result, a dead letter, or a skip. */
public abstract class RowProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  /** The names of the two sinks that a topology must put below this processor. */
  public static final String RESULTS = "results";

  public static final String DEAD_LETTERS = "dead-letters";

  protected final Wiring wiring;
  protected final RecordKeys keys = new RecordKeys();
  private final RecordDecoder decoder;
  private final RequestMark requests = new RequestMark();

  protected RowProcessor(Wiring wiring) {
    this.wiring = wiring;
    decoder = wiring.settings().formats().newDecoder();
  }

  /** Forwards what becomes of a record, or throws {@link BadRecordException}. False skips it. */
  protected abstract boolean handle(Record<byte[], byte[]> record);

  @Override
  public void process(Record<byte[], byte[]> record) {
    try {
      if (!handle(record)) {
        skip();
      }
    } catch (BadRecordException fault) {
      refuse(record, fault);
    }
  }

  /** Returns where the record in hand stood in the user's topic. */
  protected RecordMetadata origin() {
    return context().recordMetadata().orElseThrow();
  }

  protected void refuse(Record<byte[], byte[]> record, BadRecordException fault) {
    DeadLetter letter = wiring.deadLetters().of(record, origin(), context(), fault);
    context().forward(letter.record(), DEAD_LETTERS);
    wiring.listener().deadLetter(letter);
  }

  protected void skip() {
    wiring.listener().skipped(origin().topic());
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
      String topic = origin().topic();
      entity = keys.text(wiring.registry().await(() -> decoder.plainKey(key, topic)));
    }
    return RecordKeys.stamped(timeline, row, entity, timestamp);
  }

  /** Returns a record's row, or null for a tombstone, a delete, or a row that feedback wrote. */
  protected final @Nullable Row decode(Record<byte[], byte[]> record) {
    if (JoinMark.isAmongFeatures(wiring.topics(), record.headers())) {
      return null;
    }
    if (RequestMark.isOn(record)) {
      return requests.decode(record);
    }
    Header header = record.headers().lastHeader(RecordDecoder.SCHEMA_HEADER);
    byte[] schema = header == null ? null : header.value();
    decoder.from(origin().topic());
    return wiring.registry().await(() -> decoder.decode(record.value(), schema));
  }
}
