package io.cobrastreams.history;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.FeatureSource.EntityTime;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Places rows in time. A record at time t may use exactly the labels whose own time is at most t
 * less the delay; with no delay, those of any earlier time.
 *
 * @param time the column that holds a row's time
 * @param entity the {@link EntityColumns} that say whose row it is, or null if all rows are one
 *     series
 * @param zone where the days and weeks are counted
 * @param classes null if labels are numbers; else history holds the places of these
 */
public record TimeSpec(
    String label,
    String time,
    @Nullable String entity,
    Duration delay,
    ZoneId zone,
    TimeFormat format,
    @Nullable Classes classes,
    Conventions conventions) {
  /** As a column's name, the Kafka record's own timestamp. */
  public static final String TIMESTAMP = "@timestamp";

  /** As a column's name, the Kafka record's own key. */
  public static final String KEY = "@key";

  /**
   * How cells are read.
   *
   * @param released whether this is a model of format 2, which tells entities apart by their case
   * @param ownOffsets whether a time's own offset gives its calendar, in place of the zone
   * @param defaultLabel the label of a row that has none. That of a horizon is no such thing.
   */
  public record Conventions(
      boolean released,
      boolean ownOffsets,
      Keeping keeping,
      MissingValues missing,
      @Nullable String defaultLabel) {
    public static final Conventions RELEASED =
        new Conventions(true, false, Keeping.NOTHING, MissingValues.USUAL, null);
  }

  /** Makes a timeline of labels that are numbers. */
  public TimeSpec(
      String label,
      String time,
      @Nullable String entity,
      Duration delay,
      ZoneId zone,
      TimeFormat format) {
    this(
        label,
        time,
        entity,
        delay,
        zone,
        format,
        null,
        new Conventions(false, false, Keeping.NOTHING, MissingValues.USUAL, null));
  }

  /** Returns how labels are read. */
  public Label reading() {
    return new Label(label, classes, conventions.missing, conventions.defaultLabel);
  }

  /** Tells whether a row's label is only a guess until its delay is over. */
  public boolean hasDefaultLabel() {
    return conventions.defaultLabel != null;
  }

  /** Returns this timeline for labels that are these classes, or if null, numbers. */
  public TimeSpec withClasses(@Nullable Classes others) {
    return new TimeSpec(label, time, entity, delay, zone, format, others, conventions);
  }

  /** Returns this timeline for a model that reads less of each row. */
  public TimeSpec keeping(Keeping less) {
    return new TimeSpec(
        label,
        time,
        entity,
        delay,
        zone,
        format,
        classes,
        new Conventions(
            conventions.released,
            conventions.ownOffsets,
            less,
            conventions.missing,
            conventions.defaultLabel));
  }

  public Keeping keeping() {
    return conventions.keeping;
  }

  /** Tells whether this makes of rows all that another timeline does, whatever its delay. */
  public boolean readsAs(TimeSpec other) {
    return keeping().covers(other.keeping())
        && other.equals(
            new TimeSpec(label, time, entity, other.delay, zone, format, classes, conventions)
                .keeping(other.keeping()));
  }

  /** Returns the least milliseconds between a label's time and that of a record that uses it. */
  public long delayMillis() {
    return Math.max(1, conventions.released ? delay.toMillis() : Spans.shortest(delay.toMillis()));
  }

  /**
   * Returns whose a row is, when it holds, and which labels it may use.
   *
   * @throws BadRecordException if it has no time that can be read
   */
  public EntityTime place(Row row) {
    return place(entityOf(row), timeOf(row), offsetIn(row), numbersIn(row));
  }

  /** Returns the same for the row of a label. */
  public EntityTime place(Observation label) {
    return place(
        label.entity(), label.time(), label.spelling().offset(), kept(label).spelling().numbers());
  }

  private EntityTime place(String whose, long when, int writtenOffset, RowNumbers numbers) {
    long offset = offsetAt(when, writtenOffset);
    boolean byMonths = Spans.isInMonths(delay.toMillis()) && !conventions.released;
    long upTo =
        byMonths
            ? instantOf(Spans.plus(when + offset, -delay.toMillis()), writtenOffset)
            : when - delayMillis();
    return new EntityTime(whose, when, offset, upTo, numbers);
  }

  /** Returns the milliseconds by which the calendar is ahead of UTC at a time. */
  public long offsetAt(long when, int writtenOffset) {
    return conventions.ownOffsets
        ? 60_000L * writtenOffset
        : 1000L * zone.getRules().getOffset(Instant.ofEpochMilli(when)).getTotalSeconds();
  }

  /** Returns the instant at which the calendar shows a time. */
  public long instantOf(long local, int writtenOffset) {
    return local - offsetAt(local - offsetAt(local, writtenOffset), writtenOffset);
  }

  /** Returns the time that lies some steps after a label's. Days and months go by the calendar. */
  public long after(Observation from, long steps, long step) {
    int written = from.spelling().offset();
    return step < Spans.DAY
        ? from.time() + steps * step
        : instantOf(
            Spans.plus(from.time() + offsetAt(from.time(), written), steps * step), written);
  }

  /** Writes a time so that it reads back the same, with its offset unless that is 0. */
  public String spell(long when, int writtenOffset) {
    return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(clock(when, writtenOffset));
  }

  /** Returns a time as the calendar shows it. */
  public OffsetDateTime clock(long when, int writtenOffset) {
    return Instant.ofEpochMilli(when)
        .atOffset(ZoneOffset.ofTotalSeconds((int) (offsetAt(when, writtenOffset) / 1000)));
  }

  /** Returns the columns of a row whose numbers are kept with its label. */
  public List<String> keptColumns(Row given) {
    Row row = conventions.missing.read(given);
    return keeping().numbers() ? KeptCells.of(this, row).columns(row) : List.of();
  }

  public RowNumbers numbersIn(Row given) {
    Row row = conventions.missing.read(given);
    return keeping().numbers() ? KeptCells.of(this, row).numbers(row) : RowNumbers.NONE;
  }

  /** Returns a stored label less the numbers that this timeline does not keep. */
  public Observation kept(Observation stored) {
    Spelling spelling = stored.spelling();
    return keeping().numbers() || spelling.numbers().equals(RowNumbers.NONE)
        ? stored
        : stored.spelled(Spelling.of(spelling.entity(), spelling.offset(), RowNumbers.NONE));
  }

  private int offsetIn(Row row) {
    int cell = row.indexOf(time);
    return cell < 0 || row.isNumber(cell) ? 0 : TimeFormat.offsetOf(row.text(cell));
  }

  /**
   * Returns a row's time in milliseconds since 1970.
   *
   * @throws BadRecordException if it has none that can be read
   */
  public long timeOf(Row row) {
    int cell = row.indexOf(time);
    if (cell < 0 || row.isMissing(cell)) {
      throw new BadRecordException(
          Reason.MISSING_FEATURES, "The time " + Cells.quote(time) + " is missing.");
    }
    long millis = read(row, cell);
    if (millis == TimeFormat.NONE) {
      boolean open = TimeFormat.DAY_FIRST.read(row.text(cell), zone) != TimeFormat.NONE;
      throw new BadRecordException(
          Reason.BAD_VALUE,
          "The time %s is %s, %s. Write it as 2024-03-01T14:30:00Z, or fit with --time-format."
              .formatted(
                  Cells.quote(time),
                  Cells.quote(row.text(cell)),
                  open && format == TimeFormat.AUTO
                      ? "which may have the day or the month first"
                      : "which is no time"
                          + (format == TimeFormat.AUTO ? "" : " in " + format + " form")));
    }
    return millis;
  }

  /** Tells whether a row has a time that {@link #timeOf} can read. */
  public boolean hasTime(Row row) {
    int cell = row.indexOf(time);
    return cell >= 0 && read(row, cell) != TimeFormat.NONE;
  }

  private long read(Row row, int cell) {
    return row.isNumber(cell)
        ? format.read(row.number(cell), zone)
        : format.read(row.text(cell), zone);
  }

  /** Returns whose row it is, alike for all spellings of that. Empty if the row does not say. */
  public String entityOf(Row row) {
    return key(writtenEntity(row));
  }

  /** Returns whose row it is, in the row's own spelling. */
  public String writtenEntity(Row row) {
    return entity == null ? "" : new EntityColumns(entity).writtenIn(conventions.missing.read(row));
  }

  /** Returns the name by which an entity's labels are kept. */
  public String key(String writtenEntity) {
    return conventions.released ? writtenEntity : EntityColumns.key(writtenEntity);
  }

  /** Returns the columns of a row that say whose it is. */
  public List<String> entityColumns(Row row) {
    return entity == null ? List.of() : new EntityColumns(entity).in(row);
  }

  /** Returns those columns, and the ones of the further keys. */
  public List<String> keyColumns(Row row) {
    return Stream.concat(
            entityColumns(row).stream(),
            keeping().by().stream().flatMap(key -> new EntityColumns(key).in(row).stream()))
        .distinct()
        .toList();
  }

  /** Reads a row that has a time as one with no label. */
  public Observation unlabelled(Row row) {
    return observation(row, timeOf(row), contentOf(row), 0).unlabelled();
  }

  /**
   * * Reads a labelled row of a file. Rows that differ only in their labels all count.
   *
   * @throws BadRecordException if its label or its time cannot be read
   */
  public Observation observe(Row row) {
    double value = reading().of(row);
    return observation(row, timeOf(row), contentOf(row), Double.hashCode(value)).withLabel(value);
  }

  /** Reads a labelled row of a file, as {@link #observe} does, before its classes are known. */
  public WrittenLabel written(Row row) {
    Label plain = reading().withClasses(null);
    return written(
        row,
        plain.isIn(row)
            ? Double.hashCode(plain.of(row))
            : Classes.key(plain.spellingIn(row)).hashCode());
  }

  /**
   * Reads a labelled row of a topic. It corrects one of the same source that differs only in its
   * label. If its time cannot be read yet, that is {@link TimeFormat#NONE}.
   */
  public WrittenLabel written(Row row, int source) {
    int cell = row.indexOf(time);
    long millis = cell < 0 ? TimeFormat.NONE : read(row, cell);
    int unread = cell >= 0 && millis == TimeFormat.NONE ? row.text(cell).hashCode() : 0;
    return WrittenLabel.of(
        row,
        reading().withClasses(null),
        observation(row, millis, contentOf(row) + unread, source));
  }

  /** Reads a stored row again, which other settings had placed. */
  public WrittenLabel rewritten(Row row, Observation was) {
    WrittenLabel now = written(row, was.source());
    return SeriesNames.isUnlabelled(was.entity()) ? now.unlabelled() : now;
  }

  private Observation observation(Row row, long millis, int content, int source) {
    String written = writtenEntity(row);
    String key = key(written);
    return new Observation(
        key,
        millis,
        content,
        source == Observation.HELD ? ~source : source,
        Double.NaN,
        Spelling.of(key.equals(written) ? null : written, offsetIn(row), numbersIn(row)));
  }

  /** Gives a row its record's key and timestamp as cells, where these are named and not there. */
  public Row stamped(Row row, byte @Nullable [] key, long timestamp) {
    boolean addTime = time.equals(TIMESTAMP) && row.indexOf(TIMESTAMP) < 0;
    boolean addKey = KEY.equals(entity) && row.indexOf(KEY) < 0;
    if (!addTime && !addKey) {
      return row;
    }
    Row.Builder copy = Row.builder();
    for (int cell = 0; cell < row.size(); cell++) {
      CellValues.copy(row, cell, copy);
    }
    if (addTime) {
      copy.text(TIMESTAMP, Instant.ofEpochMilli(timestamp).toString());
    }
    if (addKey) {
      copy.text(KEY, key == null ? "" : spelling(key));
    }
    return copy.build();
  }

  /**
   * Returns this timeline with the format that the rows' times have, unless one was given.
   *
   * @throws CobraException if the rows lack the columns, or do not settle the format
   */
  public TimeSpec settledBy(List<Row> rows) {
    TimeSettling.requireColumn("--time", time, rows);
    if (entity != null) {
      TimeSettling.requireKey("--entity", entity, rows);
    }
    keeping().by().forEach(key -> TimeSettling.requireKey("--by", key, rows));
    return format == TimeFormat.AUTO ? withFormat(TimeSettling.formatOf(time, rows)) : this;
  }

  /** Returns this timeline for times that are written another way. */
  public TimeSpec withFormat(TimeFormat other) {
    return new TimeSpec(label, time, entity, delay, zone, other, classes, conventions);
  }

  private int contentOf(Row row) {
    return KeptCells.of(this, row).content(row);
  }

  private static String spelling(byte[] key) {
    String text = new String(key, StandardCharsets.UTF_8);
    boolean binary = text.chars().anyMatch(c -> c == '\ufffd' || Character.isISOControl(c));
    return binary ? "0x" + HexFormat.of().formatHex(key) : text;
  }
}
