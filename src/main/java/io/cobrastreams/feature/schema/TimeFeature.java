package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.Cycle;
import io.cobrastreams.feature.time.TimeFormat;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of dates or times: its place in the training rows' span and in the calendar, and its
 * age. A later time stays at the end of the span, since a trend seldom goes on as it was.
 *
 * @param first with the next two, the training rows' least, median and greatest milliseconds
 * @param gapShare the share of the training rows that had no time here
 * @param age null unless the rows have a time of their own to measure this one from
 */
public record TimeFeature(
    String name,
    TimeFormat format,
    ZoneId zone,
    long first,
    long median,
    long last,
    List<Cycle> cycles,
    List<String> gapWords,
    double gapShare,
    boolean marksGaps,
    @Nullable Age age)
    implements Feature {
  private static final int NUMBERS_PER_CYCLE = 3;
  private static final double SATURDAY = 5.0 / 7;

  /**
   * Where a row's own time is found.
   *
   * @param median the milliseconds of age that a gap takes
   */
  public record Age(String clock, TimeFormat format, long median) {}

  /** Reads a cell, which may be -1, as milliseconds since 1970 or {@link TimeFormat#NONE}. */
  public static long millis(Row row, int cell, TimeFormat format, ZoneId zone) {
    if (cell < 0) {
      return TimeFormat.NONE;
    }
    return row.isNumber(cell)
        ? format.read(row.number(cell), zone)
        : format.read(row.text(cell), zone);
  }

  @Override
  public ColumnKind kind() {
    return ColumnKind.TIME;
  }

  @Override
  public String summary() {
    return day(first) + " to " + day(last);
  }

  private String day(long millis) {
    return Instant.ofEpochMilli(millis).atZone(zone).toLocalDate().toString();
  }

  @Override
  public Object typical() {
    return Instant.ofEpochMilli(median).toString();
  }

  /** That times move on is no drift, so only their gaps are watched. */
  @Override
  public List<Double> shares() {
    return List.of(1 - gapShare, gapShare);
  }

  @Override
  public int bin(Row row, int cell) {
    return millis(row, cell, format, zone) == TimeFormat.NONE ? 1 : 0;
  }

  @Override
  public int extraWidth() {
    return 1 + NUMBERS_PER_CYCLE * cycles.size() + (age == null ? 0 : 1) + (marksGaps ? 1 : 0);
  }

  @Override
  public Reading write(Row row, int cell, VectorWriter out) {
    long read = millis(row, cell, format, zone);
    boolean gap = read == TimeFormat.NONE;
    long time = gap ? median : read;
    long local =
        time + 1000L * zone.getRules().getOffset(Instant.ofEpochMilli(time)).getTotalSeconds();
    int next = 0;
    out.extra(next++, (double) (Math.max(first, Math.min(last, time)) - first));
    for (Cycle cycle : cycles) {
      // Trees want the plain phase. Smooth machines want a circle, and the weekend's step.
      double phase = cycle.phase(local);
      out.extra(next++, phase);
      out.extra(next++, Cycle.wave(phase));
      out.extra(
          next++,
          cycle == Cycle.WEEK ? (phase >= SATURDAY ? 1 : 0) : Cycle.wave((phase + 0.25) % 1));
    }
    if (age != null) {
      long now = millis(row, row.indexOf(age.clock), age.format, zone);
      out.extra(next++, (double) (gap || now == TimeFormat.NONE ? age.median : now - time));
    }
    if (marksGaps && gap) {
      out.extra(next, 1);
    }
    return gap ? Reading.lacking(row, cell, gapWords) : Reading.USUAL;
  }

  @Override
  public String needs() {
    return "a time such as 2024-03-01 or 2024-03-01T14:30:00Z";
  }
}
