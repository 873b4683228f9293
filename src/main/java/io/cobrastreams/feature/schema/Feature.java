package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import java.util.List;

/** A column that the model reads, with what the training rows said about it. */
public sealed interface Feature
    permits NumberFeature, CategoryFeature, QuantityFeature, TimeFeature, TextFeature {
  /** Returns the column's name. */
  String name();

  /** Returns what the column holds. */
  ColumnKind kind();

  /** Returns what a user should know beside the kind, such as "3 gaps"; or nothing. */
  String summary();

  /** Returns a usual cell, as a Double or a String. */
  Object typical();

  /** Returns the levels of a category, commonest first; none for another kind. */
  default List<String> levels() {
    return List.of();
  }

  /** Returns the share of the training rows in each bin. The last bin holds the gaps. */
  List<Double> shares();

  /** Returns the bin of a row's cell; a cell of -1 is one that the row lacks. */
  int bin(Row row, int cell);

  /** Returns how many numbers stand for this feature in the {@link VectorLayout plain part}. */
  default int plainWidth() {
    return 0;
  }

  /** Returns how many numbers stand for it after the plain part. */
  int extraWidth();

  /** Returns how many keys are among a cell's terms, or 0 if it gives no terms. */
  default int keys() {
    return 0;
  }

  /** Writes a cell's numbers and terms, and tells what it made of the cell, which may be -1. */
  Reading write(Row row, int cell, VectorWriter out);

  /** Returns what a cell must be, to end the sentence "the model needs". */
  default String needs() {
    return "a finite number";
  }
}
