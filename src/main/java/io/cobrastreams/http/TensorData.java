package io.cobrastreams.http;

import io.cobrastreams.feature.Row;
import java.util.List;

/** A tensor's elements in row-major order. */
interface TensorData {
  int size();

  /** Tells whether the data is flat, or nested just as the shape says. */
  boolean isLaidOutAs(List<Long> shape);

  /** Adds an element to a row, as the cell {@code name}. */
  void addTo(Row.Builder row, String name, int element);
}
