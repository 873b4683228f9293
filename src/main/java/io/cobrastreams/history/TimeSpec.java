package io.cobrastreams.history;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.feature.time.TimeSurvey;
import io.cobrastreams.history.FeatureSource.EntityTime;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
   * @param keepsNumbers whether labels are kept with their {@link RowNumbers}
   * @param defaultLabel the label of a row that has none. That of a horizon is no such thing.
   */
  public record Conventions(
      boolean released, boolean ownOffsets, boolean keepsNumbers, MissingValues missing, @Nullable String defaultLabel) {
    public static final Conventions RELEASED =
        new Conventions(true, false, false, MissingValues.USUAL, null);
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
        new Conventions(false, false, false, MissingValues.USUAL, null));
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

  /** Tells whether another timeline makes the same labels of rows, whatever its delay. */
  public boolean readsAs(TimeSpec other) {
    return equals(
        new TimeSpec(
            other.label,
            other.time,
            other.entity,
            delay,
            other.zone,
            other.format,
            other.classes,
            other.conventions));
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
        label.entity(), label.time(), label.spelling().offset(), label.spelling().numbers());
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
    if (!conventions.keepsNumbers) {
      return List.of();
    }
    Row row = conventions.missing.read(given);
    Set<Integer> others =
        Stream.concat(Stream.of(label, time), entityColumns(row).stream())
            .map(row::indexOf)
            .collect(Collectors.toSet());
    return IntStream.range(0, row.size())
        .filter(cell -> Float.isFinite((float) row.number(cell)) && !others.contains(cell))
        .mapToObj(row::name)
        .sorted(Comparator.comparing(Names::key))
        .limit(RowNumbers.LIMIT)
        .toList();
  }

  public RowNumbers numbersIn(Row row) {
    return conventions.keepsNumbers ? RowNumbers.of(row, keptColumns(row)) : RowNumbers.NONE;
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

  /**
   * Reads a labelled row of a file. Rows that differ only in their labels all count.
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
    requireColumn("--time", time, rows);
    if (entity != null
        && !rows.isEmpty()
        && rows.stream().allMatch(row -> row.indexOf(entity) < 0)) {
      entityColumns(rows.get(0)).forEach(column -> requireColumn("--entity", column, rows));
    }
    if (format != TimeFormat.AUTO) {
      return this;
    }
    TimeSurvey survey = new TimeSurvey();
    for (Row row : rows) {
      int cell = row.indexOf(time);
      if (cell >= 0 && row.isNumber(cell)) {
        survey.add(row.number(cell));
      } else if (cell >= 0) {
        survey.add(row.text(cell));
      }
    }
    survey.doubt().ifPresent(this::refuse);
    return withFormat(survey.format());
  }

  /** Returns this timeline for times that are written another way. */
  public TimeSpec withFormat(TimeFormat other) {
    return new TimeSpec(label, time, entity, delay, zone, other, classes, conventions);
  }

  private void refuse(TimeSurvey.Doubt doubt) {
    throw new CobraException(
        "The time column %s is ambiguous: %s. Pass --time-format %s."
            .formatted(
                Cells.quote(time),
                doubt.cause(),
                doubt.candidates().stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(" or "))));
  }

  private static void requireColumn(String option, String name, List<Row> rows) {
    if (rows.isEmpty() || rows.stream().anyMatch(row -> row.indexOf(name) >= 0)) {
      return;
    }
    Row first = rows.get(0);
    String advice =
        name.equals(TIMESTAMP) || name.equals(KEY)
            ? " Only a topic's records have one: name a column."
            : Names.nearest(name, IntStream.range(0, first.size()).mapToObj(first::name).toList())
                .map(nearest -> " Did you mean " + Cells.quote(nearest) + "?")
                .orElse("");
    throw new CobraException(
        "No row has the column %s for %s.%s".formatted(Cells.quote(name), option, advice));
  }

  /** Stored history holds these hashes, so the function must never change. */
  private int contentOf(Row row) {
    int labelCell = row.indexOf(label);
    int timeCell = row.indexOf(time);
    long sum = 0;
    for (int cell = 0; cell < row.size(); cell++) {
      if (cell != labelCell && cell != timeCell && !row.isMissing(cell)) {
        long value =
            EntityColumns.isExactNumber(row, cell)
                ? Double.doubleToLongBits(row.number(cell))
                : EntityColumns.spelling(row, cell).hashCode();
        sum += Observation.rank(Observation.rank(Names.key(row.name(cell)).hashCode()) + value);
      }
    }
    return Long.hashCode(sum);
  }

  private static String spelling(byte[] key) {
    String text = new String(key, StandardCharsets.UTF_8);
    boolean binary = text.chars().anyMatch(c -> c == '\ufffd' || Character.isISOControl(c));
    return binary ? "0x" + HexFormat.of().formatHex(key) : text;
  }
}
