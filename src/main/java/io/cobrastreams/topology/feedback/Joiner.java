package io.cobrastreams.topology.feedback;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.FeedbackListener;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.topology.JoinMark;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.topology.TopicRules;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each key's events, and forwards a training row when a record meets its label, or a
 * correction of it.
 *
 * <p>Kafka's windowed joins lost here: they pair a label with every record of its key, and expire
 * by stream time, so that one record dated next year ends all joining. This expires by arrival.
 */
public final class Joiner extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  static final String STORE = "pending";

  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration LONGEST_CATCH_UP = Duration.ofMinutes(10);
  private static final int SWEEPS_PER_WINDOW = 10;

  /** Few enough that a tick stays far within the transaction time-out. */
  private static final int KEYS_PER_TICK = 20_000;

  private final FeedbackSettings settings;
  private final TopicRules training;
  private final FeedbackListener listener;
  private final JoinTimes times;
  private final JoinedLabels compared;
  private final RecordKeys keys = new RecordKeys();
  private final RecordDecoder rows = FormatSettings.defaults().newDecoder();
  private final PredictionDecoder predictions = FormatSettings.defaults().newPredictionDecoder();
  private final Row.Builder builder = Row.builder();
  private long nextSweep;
  private @Nullable Bytes sweptUpTo;

  private Joiner(
      FeedbackSettings settings,
      JoinTimes times,
      TopicRules training,
      FeedbackListener listener,
      JoinedLabels compared) {
    this.compared = compared;
    this.settings = settings;
    this.training = training;
    this.listener = listener;
    this.times = times;
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      FeedbackSettings settings,
      JoinTimes times,
      TopicRules training,
      FeedbackListener listener,
      JoinedLabels compared) {
    return new ProcessorSupplier<>() {
      @Override
      public Processor<byte[], byte[], byte[], byte[]> get() {
        return new Joiner(settings, times, training, listener, compared);
      }

      @Override
      public Set<StoreBuilder<?>> stores() {
        return Set.of(
            Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore(STORE), Serdes.Bytes(), Serdes.ByteArray()));
      }
    };
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    // After an outage, the labels that came meanwhile get their turn before anything expires.
    nextSweep = System.currentTimeMillis() + Math.min(times.window(), LONGEST_CATCH_UP.toMillis());
    context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::sweep);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Bytes key = Bytes.wrap(record.key());
    long window = times.window();
    PendingStore pending =
        new PendingStore(store(), key, times, events -> join(key, events, window));
    Event.read(record.value()).forEach(pending::add);
  }

  private void sweep(long now) {
    if (now < nextSweep) {
      return;
    }
    long window = times.window();
    try (KeyValueIterator<Bytes, byte[]> entries = store().range(sweptUpTo, null)) {
      for (int seen = 0; seen < KEYS_PER_TICK && entries.hasNext(); seen++) {
        KeyValue<Bytes, byte[]> entry = entries.next();
        PendingJoin join = join(PendingStore.keyOf(entry.key), Event.read(entry.value), window);
        if (join.expire(now - window)) {
          PendingStore.write(store(), entry.key, join.events());
        }
        sweptUpTo = entry.key;
      }
      if (!entries.hasNext()) {
        sweptUpTo = null;
        nextSweep = now + window / SWEEPS_PER_WINDOW;
      }
    }
  }

  private KeyValueStore<Bytes, byte[]> store() {
    return context().getStateStore(STORE);
  }

  private Row cells(Event record) {
    return Objects.requireNonNull(rows.decode(record.payload()));
  }

  private PendingJoin join(Bytes key, List<Event> events, long window) {
    return new PendingJoin(
        events,
        window,
        new PendingJoin.RecordReader() {
          @Override
          public long ownTime(Event record) {
            return times.ofRecord(cells(record), record.time());
          }

          @Override
          public boolean keyIsEntity(Event record) {
            return times.isEntity(keys.text(key.get()), cells(record));
          }
        },
        new PendingJoin.PairListener() {
          @Override
          public void joined() {
            listener.labelJoined();
          }

          @Override
          public void labelled(Event record, int copy, @Nullable Event label) {
            if (settings.train() && !record.isEmpty()) {
              train(key, record, copy, label);
            }
            if (label != null && !record.isEmpty() && compared.areWanted(settings)) {
              compare(key, record, label);
            }
          }

          @Override
          public void judged(Event prediction, Event label) {
            judge(prediction, label);
          }

          @Override
          public void unmatched() {
            listener.labelUnmatched();
          }

          @Override
          public void tooLarge() {
            listener.recordTooLarge();
          }
        });
  }

  private void judge(Event stored, Event label) {
    Prediction prediction =
        MachineOpinions.restore(predictions.decode(stored.payload()), stored.payload());
    if (prediction.isClass()) {
      listener.judged(prediction, label.trueClass(), stored.time());
    } else if (!Double.isNaN(label.truth())) {
      listener.judged(prediction, label.truth());
    }
  }

  /** Sends a record's row. With no label, the row takes back the one that was sent before. */
  private void train(Bytes key, Event record, int copy, @Nullable Event label) {
    byte[] row;
    try {
      row = RowEncoder.jsonAsWritten(labelled(cells(record), label));
    } catch (BadRecordException atTheLimitOfFeatures) {
      listener.recordTooLarge();
      return;
    }
    Headers headers = JoinMark.of(record.time(), copy).toHeaders();
    Record<byte[], byte[]> joined =
        training.timely(
            new Record<>(key.get(), row, label == null ? record.time() : label.time(), headers),
            context().currentSystemTimeMs());
    if (training.fits(joined)) {
      context().forward(joined);
    } else {
      listener.recordTooLarge();
    }
  }

  private void compare(Bytes key, Event record, Event label) {
    try {
      compared.offer(labelled(cells(record), label), keys.text(key.get()), record.time());
    } catch (BadRecordException atTheLimitOfFeatures) {
      // The comparison does without this label.
    }
  }

  private Row labelled(Row row, @Nullable Event truth) {
    String label = Names.key(settings.label());
    for (int cell = 0; cell < row.size(); cell++) {
      if (!Names.key(row.name(cell)).equals(label)) {
        CellValues.copy(row, cell, builder);
      }
    }
    if (truth == null) {
      return builder.missing(settings.label()).build();
    }
    return truth.isWord()
        ? builder.text(settings.label(), truth.trueClass()).build()
        : builder.number(settings.label(), truth.truth()).build();
  }
}
