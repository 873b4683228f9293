package io.cobrastreams.history;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Reads series from a sorted scan. It must be asked in the order of names, and then of times. */
public final class SeriesCursor implements SeriesSource {
  private final Iterator<LabelledRow> rows;
  private @Nullable Observation next;
  private @Nullable String current;
  private Series series = new Series();

  SeriesCursor(Iterator<LabelledRow> rows) {
    this.rows = rows;
  }

  @Override
  public Series upTo(String name, long time) {
    if (!name.equals(current)) {
      current = name;
      series = new Series();
    }
    for (Observation label = peek(); label != null; label = peek()) {
      int order = label.entity().compareTo(name);
      if (order > 0 || (order == 0 && label.time() > time)) {
        break;
      }
      if (order == 0) {
        slide(label);
      }
      next = null;
    }
    return series;
  }

  private @Nullable Observation peek() {
    if (next == null && rows.hasNext()) {
      next = rows.next().observation();
    }
    return next;
  }

  /** Labels of one time are ordered among themselves, so the oldest go only at a new time. */
  private void slide(Observation label) {
    if (series.size() >= LabelScan.AMPLE_LABELS && series.time(series.size() - 1) < label.time()) {
      series.remove(0, series.size() - History.LABELS_READ);
    }
    series.add(label);
  }
}
