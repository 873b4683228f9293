package io.cobrastreams.topology.training;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.TrainingRows;
import io.cobrastreams.topology.JoinMark;
import io.cobrastreams.topology.LabelKinds;
import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.labels.LabelChanges;
import io.cobrastreams.topology.labels.LabelChanges.Kind;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.training.TrainingSettings;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Turns a training record into a change to the sample or the history, while it can still be a dead
 * letter.
 */
public final class Intake extends RowProcessor {
  private final RecordDecoder feedback = FormatSettings.defaults().newDecoder();
  private final Label label;
  private final @Nullable TimeSpec timeline;
  private final @Nullable LabelChanges history;
  private final RowIds ids;
  private final TrainingRows mode;
  private final boolean alsoScored;
  private final IntakeWarnings warnings;
  private final LabelKinds kinds;
  private final Supplier<Optional<CobraModel>> serving;

  private Intake(
      Wiring wiring,
      TrainingSettings training,
      IntakeWarnings warnings,
      LabelKinds kinds,
      Supplier<Optional<CobraModel>> serving) {
    super(wiring);
    this.serving = serving;
    this.kinds = kinds;
    this.warnings = warnings;
    label = training.reading();
    timeline = training.timeline().orElse(null);
    history = timeline == null ? null : new LabelChanges(timeline);
    ids = new RowIds(training);
    mode = wiring.settings().trainingRows();
    alsoScored = wiring.topics().sharesInput();
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      Wiring wiring, TrainingSettings training, TrainingHost host) {
    Supplier<Optional<CobraModel>> serving = () -> host.publisher().incumbent().map(Served::model);
    LabelKinds kinds = new LabelKinds(training.label(), training.task(), serving);
    IntakeWarnings warnings = new IntakeWarnings(wiring.topics().training(), training.label());
    return () -> new Intake(wiring, training, warnings, kinds, serving);
  }

  @Override
  protected boolean handle(Record<byte[], byte[]> record) {
    String key = keys.text(record.key());
    JoinMark joined = JoinMark.in(record.headers());
    Row decoded = joined == null ? decode(record) : feedback.decode(record.value());
    if (decoded == null) {
      if (key != null && mode != TrainingRows.APPEND) {
        remove(record, new Delete(key, mode == TrainingRows.AUTO));
      }
      return false;
    }
    boolean upsert =
        mode == TrainingRows.AUTO
            ? joined == null && isUpdate(record, decoded)
            : mode == TrainingRows.UPSERT;
    if (upsert && key == null) {
      warnings.keyIsMissing();
    }
    long timestamp = joined == null ? record.timestamp() : joined.timestampOr(record.timestamp());
    Row row = label.filled(stamped(timeline, decoded, record.key(), timestamp));
    boolean labelled = hasLabel(row);
    boolean activity = !labelled && isActivity(row, joined != null);
    if (!labelled && joined == null && !activity) {
      passOver(record, upsert ? key : null, row);
      return false;
    }
    TrainingRow taught =
        new TrainingRow(
            position(record),
            key,
            upsert && key != null,
            joined == null || history != null ? TrainingRow.NO_ID : ids.of(key, joined.text(), row),
            TrainingRow.NOT_ADMITTED,
            SampleRows.write(row));
    if (!labelled) {
      if (joined != null && (history == null || row.indexOf(label.name()) >= 0)) {
        retract(record, taught, row);
      } else if (joined == null && taught.upsert() && key != null) {
        remove(record, new Delete(key, false));
      }
      if (activity) {
        keepUnlabelled(Kind.CORRECT, taught, row);
      }
      return true;
    }
    requireTime(row);
    warnings.labelWasSeen();
    put(record, taught, row, joined != null);
    return true;
  }

  private void put(Record<byte[], byte[]> record, TrainingRow taught, Row row, boolean joined) {
    if (history == null) {
      context().forward(toSample(record, new Put(taught)), RESULTS);
      return;
    }
    boolean apart = mode == TrainingRows.APPEND && !joined;

    int source =
        apart ? LabelChanges.sourceOf(taught.position()) : LabelChanges.sourceOf(taught.key());
    Kind kind =
        JoinMark.isDefault(record.headers())
            ? Kind.DEFAULT
            : apart || joined || taught.upsert() ? Kind.CORRECT : Kind.ADD;
    Record<byte[], byte[]> change = checked(history.of(kind, taught, row, source, now()));
    if (taught.upsert() && taught.key() != null) {
      remove(record, new Delete(taught.key(), false));
    }
    context().forward(change, RESULTS);
    if (countsActivity()) {
      keepUnlabelled(Kind.RETRACT, taught, row);
    }
  }

  /** Tells whether a row with no label is meant as activity, and is no mistake. */
  private boolean isActivity(Row row, boolean joined) {
    return timeline != null
        && countsActivity()
        && (joined || alsoScored || !timeline.keeping().by().isEmpty())
        && !label.isSpelledIn(row)
        && (timeline.hasTime(row) || mayBeSettled(timeline, row));
  }

  private boolean countsActivity() {
    return timeline != null
        && (!timeline.keeping().by().isEmpty()
            || serving.get().filter(CobraModel::countsActivity).isPresent());
  }

  private void keepUnlabelled(Kind kind, TrainingRow taught, Row row) {
    context()
        .forward(
            checked(Objects.requireNonNull(history).ofUnlabelled(kind, taught, row, now())),
            RESULTS);
  }

  private boolean isUpdate(Record<byte[], byte[]> record, Row row) {
    return isChangeEvent(row) || record.headers().lastHeader(Topics.UPSERT_HEADER) != null;
  }

  private boolean hasLabel(Row row) {
    if (label.isIn(row)) {
      kinds.number();
      return true;
    }
    return label.isSpelledIn(row) && kinds.takesWord(label.spellingIn(row));
  }

  /** A row with no label teaches nothing, but as an update it shows that the old label is void. */
  private void passOver(Record<byte[], byte[]> record, @Nullable String updatedKey, Row row) {
    if (updatedKey != null) {
      remove(record, new Delete(updatedKey, false));
    }
    warnings.labelIsMissing(row);
    int cell = row.indexOf(label.name());
    if (!alsoScored || (cell >= 0 && !row.isMissing(cell))) {
      label.of(row);
    }
  }

  /** The join takes a label back with a gap. Any other that is of no use is also a dead letter. */
  private void retract(Record<byte[], byte[]> record, TrainingRow taught, Row row) {
    context()
        .forward(
            history == null
                ? toSample(record, new Retract(taught))
                : checked(
                    history.of(
                        Kind.RETRACT, taught, row, LabelChanges.sourceOf(taught.key()), now())),
            RESULTS);
    int cell = row.indexOf(label.name());
    if (cell < 0 || !row.isMissing(cell)) {
      label.of(row);
    }
  }

  /** Whether the day or the month comes first is for the fit to settle, from all the rows. */
  private void requireTime(Row row) {
    if (timeline != null && !timeline.hasTime(row) && !mayBeSettled(timeline, row)) {
      timeline.timeOf(row);
    }
  }

  private static boolean mayBeSettled(TimeSpec timeline, Row row) {
    int cell = row.indexOf(timeline.time());
    return timeline.format() == TimeFormat.AUTO
        && cell >= 0
        && Arrays.stream(TimeFormat.values())
            .anyMatch(format -> format.read(row.text(cell), timeline.zone()) != TimeFormat.NONE);
  }

  private void remove(Record<byte[], byte[]> record, Delete delete) {
    context()
        .forward(
            history == null
                ? toSample(record, delete)
                : checked(LabelChanges.removal(delete, now())),
            RESULTS);
  }

  private Record<byte[], byte[]> toSample(Record<byte[], byte[]> record, SampleChange change) {
    return checked(new Record<>(position(record).toKey(), SampleRecords.write(change), now()));
  }

  private long now() {
    return context().currentSystemTimeMs();
  }

  private static Record<byte[], byte[]> checked(Record<byte[], byte[]> stored) {
    if (!TopicRules.DEFAULT.fits(stored)) {
      throw new BadRecordException(
          BadRecordException.Reason.TOO_LARGE,
          "With its key and its names spelt out, the training row is over the limit of 1 MiB.");
    }
    return stored;
  }

  private RecordPosition position(Record<byte[], byte[]> record) {
    RecordMetadata origin = origin();
    return new RecordPosition(record.timestamp(), origin.partition(), origin.offset());
  }

  /** Scoring writes the one letter for a record that neither of them can read. */
  @Override
  protected void refuse(Record<byte[], byte[]> record, BadRecordException fault) {
    if (!alsoScored || !isUnreadable(record)) {
      super.refuse(record, fault);
    }
  }

  private boolean isUnreadable(Record<byte[], byte[]> record) {
    try {
      decode(record);
      return false;
    } catch (BadRecordException unreadable) {
      return true;
    }
  }

  @Override
  protected void skip() {
    if (!alsoScored) {
      super.skip();
    }
  }
}
