package io.cobrastreams.topology.feedback;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.DeadLetter;
import io.cobrastreams.streams.FeedbackListener;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.topology.DeadLetters;
import io.cobrastreams.topology.JoinMark;
import io.cobrastreams.topology.LabelKinds;
import io.cobrastreams.topology.RegistryRetry;
import io.cobrastreams.topology.RequestMark;
import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.Wiring;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Turns feature records, predictions and labels, in whatever format, into events. */
public final class EventReader
    extends ContextualProcessor<byte[], byte[], byte[], EventReader.EventOrLetter> {
  private static final int LONGEST_KEY = 64 << 10;

  /** The bytes of an event, or of a dead letter. */
  public record EventOrLetter(boolean dead, byte @Nullable [] bytes) {}

  private record Truth(byte[] payload, long ownTime) {}

  private final Topics topics;
  private final Supplier<Label> reading;
  private final LabelKinds kinds;
  private final JoinTimes times;
  private final RegistryRetry registry;
  private final DeadLetters deadLetters;
  private final FeedbackListener listener;
  private final RecordDecoder rows;
  private final RequestMark requests = new RequestMark();
  private final PredictionDecoder predictions;
  private final PredictionEncoder json = PredictionEncoder.json();

  public EventReader(
      Wiring wiring,
      Supplier<Label> reading,
      LabelKinds kinds,
      JoinTimes times,
      FeedbackListener listener) {
    this.times = times;
    this.kinds = kinds;
    this.reading = reading;
    this.listener = listener;
    topics = wiring.topics();
    registry = wiring.registry();
    deadLetters = wiring.deadLetters();
    FormatSettings formats = wiring.settings().formats();
    rows = formats.newDecoder();
    predictions = formats.newPredictionDecoder();
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    if (record.value() == null || JoinMark.isAmongFeatures(topics, record.headers())) {
      return;
    }
    String topic = context().recordMetadata().orElseThrow().topic();
    rows.from(topic);
    try {
      if (topic.equals(topics.labels())) {
        readLabel(record);
      } else if (!hasKey(record)) {
        return;
      } else if (topic.equals(topics.predictions())) {
        Prediction prediction = predictions.decode(record.value());
        byte[] stored =
            MachineOpinions.store(prediction, json.encode(prediction), record.headers());
        emit(record, EventKind.PREDICTION, Event.UNDATED, stored);
      } else {
        Row row = decode(record);
        if (row != null) {
          emit(
              record,
              EventKind.RECORD,
              times.ofRecord(row, record.timestamp()),
              RowEncoder.avro(row));
        }
      }
    } catch (BadRecordException fault) {
      // Scoring writes the one letter that a bad feature record gets.
      if (topic.equals(topics.labels())) {
        DeadLetter letter = deadLetters.of(record, context(), fault);
        context()
            .forward(letter.record().withValue(new EventOrLetter(true, letter.record().value())));
        listener.deadLetter(letter);
      }
    }
  }

  private void readLabel(Record<byte[], byte[]> record) {
    Truth truth = truthOf(record);
    if (truth == null) {
      return;
    }
    if (!hasKey(record)) {
      throw new BadRecordException(
          Reason.BAD_LABEL, "A label needs the key of its feature record, of at most 64 KiB.");
    }
    listener.labelReceived();
    emit(record, EventKind.LABEL, truth.ownTime(), truth.payload());
  }

  /** Reads a true value that stands alone or in a row. Returns null for a record that is none. */
  private @Nullable Truth truthOf(Record<byte[], byte[]> record) {
    double number = registry.await(() -> rows.decodeNumber(record.value(), schemaHeader(record)));
    if (!Double.isNaN(number)) {
      requireNoGap(Cells.spell(number));
      return new Truth(payloadOf(number), Event.UNDATED);
    }
    String word = registry.await(() -> rows.decodeWord(record.value(), schemaHeader(record)));
    if (word != null && kinds.takesWord(word)) {
      requireNoGap(word);
      return new Truth(Event.payloadOf(Double.NaN, word), Event.UNDATED);
    }
    Row row = decode(record);
    return row == null ? null : new Truth(payloadOf(row), times.ofLabel(row));
  }

  private void requireNoGap(String truth) {
    Label label = reading.get();
    if (!label.missing().equals(MissingValues.USUAL)) {
      label.spellingIn(Row.builder().text(label.name(), truth).build());
    }
  }

  private byte[] payloadOf(Row row) {
    if (!reading.get().isIn(row)
        && reading.get().isSpelledIn(row)
        && kinds.takesWord(reading.get().spellingIn(row))) {
      return Event.payloadOf(Double.NaN, reading.get().spellingIn(row));
    }
    double value = reading.get().of(row);
    byte[] plain = payloadOf(value);
    // 10% is a number to one model and a class to another, so it is kept as both.
    return reading.get().unitIn(row).isEmpty()
        ? plain
        : Event.payloadOf(value, reading.get().spellingIn(row));
  }

  private byte[] payloadOf(double number) {
    if (!Double.isFinite(number)) {
      throw new BadRecordException(Reason.BAD_LABEL, "The label is infinite.");
    }
    kinds.number();
    return Event.payloadOf(number);
  }

  private static boolean hasKey(Record<byte[], byte[]> record) {
    return record.key() != null && record.key().length > 0 && record.key().length <= LONGEST_KEY;
  }

  private @Nullable Row decode(Record<byte[], byte[]> record) {
    return RequestMark.isOn(record)
        ? requests.decode(record)
        : registry.await(() -> rows.decode(record.value(), schemaHeader(record)));
  }

  private static byte @Nullable [] schemaHeader(Record<byte[], byte[]> record) {
    Header header = record.headers().lastHeader(RecordDecoder.SCHEMA_HEADER);
    return header == null ? null : header.value();
  }

  private void emit(Record<byte[], byte[]> record, EventKind kind, long ownTime, byte[] payload) {
    long time = kind == EventKind.PREDICTION ? Timestamps.original(record) : record.timestamp();
    long now = context().currentSystemTimeMs();
    Event event = new Event(kind, time, now, ownTime, payload);
    if (Event.size(List.of(event)) > PendingJoin.MAX_BYTES) {
      event = event.emptied(); // It keeps its place, so that its label goes to no other record.
      if (kind == EventKind.RECORD) {
        listener.recordTooLarge();
      }
    }
    String topic = context().recordMetadata().orElseThrow().topic();
    byte[] key = registry.await(() -> rows.plainKey(record.key(), topic));
    context()
        .forward(new Record<>(key, new EventOrLetter(false, Event.write(List.of(event))), now));
  }
}
