package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.Row;
import java.util.List;

/** Machines' outputs that are worked out from a whole record while it is encoded. */
public interface ComputedColumn {
  /** Returns the name of the machine. */
  String name();

  /** Returns how many numbers it gives. */
  int width();

  /**
   * Returns the numbers for a row, and adds to {@code warnings} what was amiss.
   *
   * @param allowsGaps whether the row may lack a column
   */
  double[] of(Row row, boolean allowsGaps, List<String> warnings);

  /** Frees what it holds outside the heap. A later row takes that up again. */
  void release();
}
