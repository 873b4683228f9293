package io.cobrastreams.topology.feedback;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Label;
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
import io.cobrastreams.topology.Wiring;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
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
 * correction of it. Under a default label a record's row goes at once, for any label to replace.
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

  private static final int RETOLD_AT_ONCE = 2000;

  private final FeedbackSettings settings;
  private final TopicRules training;
  private final FeedbackListener listener;
  private final JoinTimes times;
  private final JoinedLabels compared;
  private final RecordKeys keys = new RecordKeys();
  private final RecordDecoder rows = FormatSettings.defaults().newDecoder();
  private final PredictionDecoder predictions = FormatSettings.defaults().newPredictionDecoder();
  private final Row.Builder builder = Row.builder();
  private final boolean sharesInput;
  private DueRecords due;
  private HeldRows held;
  private Unlabelled told;
  private @Nullable Bytes retoldUpTo;
  private long nextSweep;
  private @Nullable Bytes sweptUpTo;

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before anything else.
  private Joiner(
      FeedbackSettings settings,
      JoinTimes times,
      Wiring wiring,
      FeedbackListener listener,
      JoinedLabels compared) {
    this.compared = compared;
    this.settings = settings;
    training = wiring.trainingRules();
    sharesInput = wiring.topics().sharesInput();
    this.listener = listener;
    this.times = times;
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      FeedbackSettings settings,
      JoinTimes times,
      Wiring wiring,
      FeedbackListener listener,
      JoinedLabels compared) {
    return new ProcessorSupplier<>() {
      @Override
      public Processor<byte[], byte[], byte[], byte[]> get() {
        return new Joiner(settings, times, wiring, listener, compared);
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
    long now = System.currentTimeMillis();
    nextSweep = now + Math.min(times.window(), LONGEST_CATCH_UP.toMillis());
    due =
        new DueRecords(
            store(), times, now + Math.min(times.delay().toMillis(), LONGEST_CATCH_UP.toMillis()));
    held = new HeldRows(store(), times, settings.task(), row -> send(toRecord(row)));
    told = Unlabelled.read(store().get(OwnEntry.CAUGHT_UP.key(0)));
    retoldUpTo = null;
    context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Bytes key = Bytes.wrap(record.key());
    retell();
    PendingStore pending = pending(key);
    for (Event event : Event.read(record.value())) {
      if (event.kind() == EventKind.RECORD) {
        held.recordArrived();
        times.defaultLabel().ifPresent(any -> due.arrived(key, event));
      }
      pending.add(event);
    }
  }

  private PendingStore pending(Bytes key) {
    long window = times.window();
    return new PendingStore(store(), key, times, events -> join(key, events, window));
  }

  private void tick(long now) {
    retell();
    held.release();
    if (times.defaultLabel().isPresent()) {
      due.takeDue(now, (key, record) -> pending(key).judge(record.time()));
    }
    sweep(now);
  }

  /**
   * Once rows go at once, sends those of the records that were waiting. Else only those that get a
   * label would be learned from.
   */
  private void retell() {
    Unlabelled wanted = times.unlabelled();
    if (told == wanted) {
      return;
    }
    if (wanted.compareTo(told) > 0) {
      try (KeyValueIterator<Bytes, byte[]> entries = store().range(retoldUpTo, null)) {
        for (int seen = 0; entries.hasNext(); seen++) {
          KeyValue<Bytes, byte[]> entry = entries.next();
          if (seen == RETOLD_AT_ONCE) {
            retoldUpTo = entry.key;
            return;
          }
          if (OwnEntry.holdsRecords(entry.key)) {
            retell(OwnEntry.recordKey(entry.key), Event.read(entry.value));
          }
        }
      }
    }
    told = wanted;
    retoldUpTo = null;
    store().put(OwnEntry.CAUGHT_UP.key(0), told.write());
  }

  private void retell(Bytes key, List<Event> events) {
    boolean byDefault = times.defaultLabel().isPresent();
    join(key, events, times.window()).retell(byDefault && held.hasRows());
    events.stream()
        .filter(event -> byDefault && event.kind() == EventKind.RECORD)
        .forEach(record -> due.add(key, record));
  }

  private void sweep(long now) {
    if (now < nextSweep) {
      return;
    }
    long window = times.window();
    try (KeyValueIterator<Bytes, byte[]> entries = store().range(sweptUpTo, null)) {
      for (int seen = 0; seen < KEYS_PER_TICK && entries.hasNext(); seen++) {
        KeyValue<Bytes, byte[]> entry = entries.next();
        PendingJoin join = join(OwnEntry.recordKey(entry.key), Event.read(entry.value), window);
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
            rowOf(key, record, copy, label, false).ifPresent(row -> sendOrHold(row, label));
            if (label != null && times.defaultLabel().isEmpty()) {
              compare(key, record, label);
            }
          }

          @Override
          public void waits(Event record, int copy) {
            Unlabelled fate = times.unlabelled();
            if (fate != Unlabelled.WAITS) {
              rowOf(key, record, copy, null, fate == Unlabelled.ACTIVITY)
                  .map(Joiner::toRecord)
                  .ifPresent(
                      row -> send(fate == Unlabelled.DEFAULT ? JoinMark.asDefault(row) : row));
            }
          }

          @Override
          public @Nullable Event verdict(Event record, @Nullable Event label) {
            if (times.defaultLabel().isEmpty()) {
              return label;
            }
            Event last =
                due.isDue(record, context().currentSystemTimeMs()) ? orDefault(label) : null;
            if (last != null) {
              compare(key, record, last);
            }
            return last;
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

  /**
   * Returns a record's row. With no label, it has the default, or takes back the one before.
   *
   * @param activity whether it goes without the label's column, and so takes nothing back
   */
  private Optional<HeldRows.JoinedRow> rowOf(
      Bytes key, Event record, int copy, @Nullable Event label, boolean activity) {
    if (!settings.train() || record.isEmpty()) {
      return Optional.empty();
    }
    byte[] json;
    try {
      Row cells = cells(record);
      // Where one topic is both, the trainer has read this label, and no default may replace it.
      boolean own = label == null && sharesInput && !new Label(settings.label()).isEmptyIn(cells);
      json =
          RowEncoder.jsonAsWritten(
              own
                  ? cells
                  : activity ? withoutLabel(cells).build() : labelled(cells, orDefault(label)));
    } catch (BadRecordException atTheLimitOfFeatures) {
      listener.recordTooLarge();
      return Optional.empty();
    }
    return Optional.of(
        new HeldRows.JoinedRow(
            key.get(),
            json,
            JoinMark.of(record.time(), copy),
            label == null ? record.time() : label.time()));
  }

  private void sendOrHold(HeldRows.JoinedRow row, @Nullable Event label) {
    // A row that is held must fit the store's changelog.
    if (times.defaultLabel().isEmpty() && TopicRules.DEFAULT.fits(toRecord(row))) {
      held.offer(row, label, context().currentSystemTimeMs());
    } else {
      send(toRecord(row));
    }
  }

  private static Record<byte[], byte[]> toRecord(HeldRows.JoinedRow row) {
    return new Record<>(row.key(), row.json(), row.timestamp(), row.mark().toHeaders());
  }

  private void send(Record<byte[], byte[]> row) {
    Record<byte[], byte[]> joined = training.timely(row, context().currentSystemTimeMs());
    if (training.fits(joined)) {
      context().forward(joined);
    } else {
      listener.recordTooLarge();
    }
  }

  private void compare(Bytes key, Event record, Event label) {
    try {
      if (!record.isEmpty() && compared.areWanted(settings)) {
        compared.offer(
            labelled(cells(record), label), settings.label(), keys.text(key.get()), record.time());
      }
    } catch (BadRecordException atTheLimitOfFeatures) {
      // The comparison does without this label.
    }
  }

  private @Nullable Event orDefault(@Nullable Event label) {
    return label != null ? label : times.defaultLabel().map(Event::label).orElse(null);
  }

  private Row.Builder withoutLabel(Row row) {
    String label = Names.key(settings.label());
    for (int cell = 0; cell < row.size(); cell++) {
      if (!Names.key(row.name(cell)).equals(label)) {
        CellValues.copy(row, cell, builder);
      }
    }
    return builder;
  }

  private Row labelled(Row row, @Nullable Event truth) {
    withoutLabel(row);
    if (truth == null) {
      return builder.missing(settings.label()).build();
    }
    return truth.isWord()
        ? builder.text(settings.label(), truth.trueClass()).build()
        : builder.number(settings.label(), truth.truth()).build();
  }
}
