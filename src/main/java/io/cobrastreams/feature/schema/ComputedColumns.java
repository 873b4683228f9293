package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.Row;
import java.util.List;

/**
 * The computed columns of a schema, in the order of their places in a vector.
 *
 * @param alone whether nothing else reads a record. The features then only tell what these read.
 */
public record ComputedColumns(List<ComputedColumn> columns, boolean alone) {
  public static final ComputedColumns NONE = new ComputedColumns(List.of(), false);

  int width() {
    return offset(columns.size());
  }

  /** Returns where a column's numbers start, counted from the first column's. */
  public int offset(int column) {
    return columns.stream().limit(column).mapToInt(ComputedColumn::width).sum();
  }

  /** Frees native memory, once a model no longer serves. */
  public void release() {
    columns.forEach(ComputedColumn::release);
  }

  void write(Row row, boolean allowsGaps, double[] vector, int offset, List<String> warnings) {
    int next = offset;
    for (ComputedColumn column : columns) {
      System.arraycopy(column.of(row, allowsGaps, warnings), 0, vector, next, column.width());
      next += column.width();
    }
  }
}
