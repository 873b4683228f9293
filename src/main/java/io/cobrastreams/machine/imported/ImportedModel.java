package io.cobrastreams.machine.imported;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import java.util.List;
import java.util.stream.IntStream;

/** A model that another library has saved. It reads a record's cells by that library's rules. */
public interface ImportedModel {
  /** Returns the columns that it reads. */
  List<Input> inputs();

  /** Returns the names of its classes, or none if it predicts a number. */
  List<String> classes();

  /**
   * Returns the number, or each class's probability. Thread-safe.
   *
   * @param cells which cell of the row holds each input, or -1
   * @throws BadRecordException if it cannot score these cells
   */
  double[] predict(Row row, int[] cells);

  /** Frees what it holds outside the heap. A later prediction takes that up again. */
  default void release() {}

  /** Names classes as the libraries do that keep only their places. */
  static List<String> numbered(int classes) {
    if (classes > Classes.LIMIT) {
      throw new CobraException(
          "It has %s classes, over the limit of %s.".formatted(classes, Classes.LIMIT));
    }
    return IntStream.range(0, classes).mapToObj(Integer::toString).toList();
  }
}
