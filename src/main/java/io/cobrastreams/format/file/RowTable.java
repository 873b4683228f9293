package io.cobrastreams.format.file;

import io.cobrastreams.feature.Row;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Holds a file's rows while it is read. */
interface RowTable {
  /** Adds a row. One with an id can be removed again. */
  void add(Row row, String place, @Nullable UUID id);

  /** Removes the oldest row that has this id, and tells whether there was any. */
  boolean remove(UUID id);

  /** Tells whether rows were dropped for lack of room. */
  boolean isThinned();

  /** Returns how many rows there would be, had none been dropped. */
  long offered();

  /** Returns the rows in their order. Nothing may be added afterwards. */
  List<Row> rows();

  /** Returns where each of the rows stands. */
  List<String> places();
}
