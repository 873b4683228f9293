package io.cobrastreams.history;

import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Row;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a label to each step that has no row, as a day with no sale has none. An entity's steps
 * begin at its first row, and go on as far as the rows of any entity do.
 */
public record AbsentSteps(TimeSpec timeline, long step, double label) {
  /** In steps, with no row of any entity. */
  static final int LONG_PAUSE = 7;

  static final long END_OF_TIME = Long.MAX_VALUE / 2;

  /** A series, and what it was made from. */
  record Filled(AbsentSteps rule, int labels, long until, Series series) {}

  /** Returns the rows with one more for each absent step. It has the cells of the row before it. */
  public LabelScan filled(LabelScan labels, long until) {
    Iterable<LabelledRow> all =
        () -> {
          Iterator<LabelledRow> rows = labels.rows().iterator();
          return new Iterator<>() {
            private @Nullable LabelledRow ahead = rows.hasNext() ? rows.next() : null;
            private Iterator<LabelledRow> absent = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
              return absent.hasNext() || ahead != null;
            }

            @Override
            public LabelledRow next() {
              if (absent.hasNext()) {
                return absent.next();
              }
              LabelledRow row = Objects.requireNonNull(ahead);
              ahead = rows.hasNext() ? rows.next() : null;
              boolean same =
                  ahead != null && ahead.observation().entity().equals(row.observation().entity());
              long end =
                  same
                      ? Math.min(
                          until + step / 2,
                          Objects.requireNonNull(ahead).observation().time() - step / 2)
                      : until + step / 2;
              absent =
                  after(row.observation(), 1, end)
                      .map(each -> new LabelledRow(each, () -> rowOf(each, row.row().get())))
                      .iterator();
              return row;
            }
          };
        };
    return new LabelScan(timeline, all, List.of());
  }

  /** Returns the newest labels up to a time, with those of the absent steps until another. */
  Series filled(Series own, long upTo, long until) {
    int count = own.countUpTo(upTo);
    Filled kept = own.filled;
    if (kept != null && kept.labels == count && kept.until == until && kept.rule.equals(this)) {
      return kept.series;
    }
    Series series = new Series();
    long start = count == 0 ? 0 : Math.max(until, own.time(count - 1)) - History.LABELS_READ * step;
    for (int place = Math.max(0, own.countUpTo(start) - 1); place < count; place++) {
      Observation row = own.at("", place);
      series.add(row);
      long end =
          place + 1 < count ? own.time(place + 1) - step / 2 : Math.min(upTo + 1, until + step / 2);
      after(row, Math.max(1, (start - row.time()) / step), end).forEach(series::add);
    }
    own.filled = new Filled(this, count, until, series);
    return series;
  }

  private Stream<Observation> after(Observation row, long first, long end) {
    return LongStream.iterate(first, steps -> steps + 1)
        .map(steps -> timeline.after(row, steps, step))
        .takeWhile(time -> time < end)
        .mapToObj(
            time ->
                new Observation(row.entity(), time, 0, Observation.HELD, label, row.spelling()));
  }

  private Row rowOf(Observation absent, Row before) {
    Row.Builder row = Row.builder();
    int timeCell = before.indexOf(timeline.time());
    int labelCell = before.indexOf(timeline.label());
    for (int cell = 0; cell < before.size(); cell++) {
      if (cell == timeCell) {
        row.text(before.name(cell), timeline.spell(absent.time(), absent.spelling().offset()));
      } else if (cell == labelCell) {
        row.number(before.name(cell), label);
      } else {
        CellValues.copy(before, cell, row);
      }
    }
    return row.build();
  }
}
