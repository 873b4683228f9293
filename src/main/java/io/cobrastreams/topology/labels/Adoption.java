package io.cobrastreams.topology.labels;

import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.topology.StoreOwner;
import io.cobrastreams.topology.labels.LabelChanges.Kind;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import io.cobrastreams.topology.rows.SampleChange.Tally;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.TrainingRow;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Hands the labels store the rows that lie in the task that fits: those of a {@link
 * ReleasedHistory}, those that the sample took while there was no time column, and the changes that
 * were still on their way to either. Each tick does a part.
 */
public final class Adoption implements Processor<byte[], SampleChange, byte[], byte[]> {
  /**
   * In the model store: the key of the next released label, or nothing once all are handed over.
   */
  private static final String CURSOR = "adoption";

  private static final int ROWS_A_TICK = 5000;

  private final Plan plan;
  private final LabelChanges changes;

  private ProcessorContext<byte[], byte[]> context;
  private Cancellable ticks;
  private @Nullable Deque<Bytes> sampled;

  /**
   * Takes the names of two stores that the topology must connect, and whether a third exists.
   *
   * @param appends whether rows that look alike are events of their own
   */
  public record Plan(
      TimeSpec timeline,
      boolean appends,
      String sampleStore,
      String modelStore,
      boolean releasedHistory) {}

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before anything else.
  private Adoption(Plan plan) {
    this.plan = plan;
    changes = new LabelChanges(plan.timeline);
  }

  public static ProcessorSupplier<byte[], SampleChange, byte[], byte[]> supplier(Plan plan) {
    return plan.releasedHistory
        ? StoreOwner.of(
            () -> new Adoption(plan),
            StoreOwner.onDisk(ReleasedHistory.STORE),
            StoreOwner.onDisk(ReleasedHistory.INDEX))
        : () -> new Adoption(plan);
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    this.context = context;
    sampled = null;
    ticks = context.schedule(LabelProcessor.TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<byte[], SampleChange> record) {
    long now = context.currentSystemTimeMs();
    if (record.value() instanceof Put put) {
      if (put.row().upsert() && put.row().key() != null) {
        context.forward(LabelChanges.removal(new Delete(put.row().key(), false), now));
      }
      context.forward(of(Kind.CORRECT, put.row(), now));
    } else if (record.value() instanceof Retract retract) {
      context.forward(of(Kind.RETRACT, retract.row(), now));
    } else if (!(record.value() instanceof Tally)) {
      context.forward(LabelChanges.removal(record.value(), now));
    }
  }

  /** A row with an id is a version of something, by the join or by a time column. */
  private Record<byte[], byte[]> of(Kind kind, TrainingRow row, long now) {
    boolean apart = plan.appends && row.id() == TrainingRow.NO_ID;
    return changes.of(
        kind,
        row,
        apart ? LabelChanges.sourceOf(row.position()) : LabelChanges.sourceOf(row.key()),
        now);
  }

  private void tick(long now) {
    if ((!plan.releasedHistory || copyReleased(now)) && moveSample(now)) {
      context.forward(LabelChanges.adopted(now));
      ticks.cancel();
    }
  }

  /** The released store stays as it is, for scorers that still read it. Tells if all is copied. */
  private boolean copyReleased(long now) {
    KeyValueStore<String, byte[]> notes = context.getStateStore(plan.modelStore);
    byte[] cursor =
        Objects.requireNonNullElse(notes.get(CURSOR), LabelKeys.BEFORE_ALL_LABELS.get());
    if (cursor.length == 0) {
      return true;
    }
    Predicate<LabelEntry> cleared =
        ReleasedHistory.cleared(context.getStateStore(ReleasedHistory.INDEX));
    var part =
        StoreScans.from(
            ROWS_A_TICK + 1, context.getStateStore(ReleasedHistory.STORE), Bytes.wrap(cursor));
    part.stream()
        .limit(ROWS_A_TICK)
        .map(stored -> ReleasedHistory.read(stored.value))
        .filter(cleared.negate())
        .forEach(
            entry ->
                context.forward(
                    changes.of(
                        Kind.ADOPT,
                        entry.toTrainingRow(),
                        LabelChanges.sourceOf(entry.key()),
                        now)));
    notes.put(CURSOR, part.size() > ROWS_A_TICK ? part.get(ROWS_A_TICK).key.get() : new byte[0]);
    return part.size() <= ROWS_A_TICK;
  }

  /**
   * Goes from the newest row back, since of two versions the first stays. Tells if all are moved.
   */
  private boolean moveSample(long now) {
    KeyValueStore<Bytes, byte[]> sample = context.getStateStore(plan.sampleStore);
    Deque<Bytes> positions = sampled == null ? new ArrayDeque<>() : sampled;
    if (sampled == null) {
      try (KeyValueIterator<Bytes, byte[]> rows = sample.all()) {
        rows.forEachRemaining(row -> positions.push(row.key));
      }
      sampled = positions;
    }
    for (int moved = 0; moved < ROWS_A_TICK && !positions.isEmpty(); moved++) {
      Bytes position = positions.pop();
      if (SampleRecords.read(position.get(), sample.delete(position)) instanceof Put put) {
        context.forward(of(Kind.ADOPT, put.row(), now));
      }
    }
    return positions.isEmpty();
  }
}
