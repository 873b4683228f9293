package io.cobrastreams.history;

import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of a row beside its label, so that a later row's price or temperature can be set
 * against them. No model chooses which are kept, so stored ones outlast a refit. Immutable.
 */
public final class RowNumbers {
  public static final RowNumbers NONE = new RowNumbers(new long[0]);

  /** Only the first so many columns of numbers, by name, are kept. */
  public static final int LIMIT = 8;

  /** A hash of the column's name above, and the number as a float below. None is 0. */
  private final long[] cells;

  private RowNumbers(long[] cells) {
    this.cells = cells;
  }

  /** Takes what {@link #cells} returned, and passes over any 0. */
  public static RowNumbers of(long[] cells) {
    long[] kept = Arrays.stream(cells).filter(cell -> cell != 0).toArray();
    return kept.length == 0 ? NONE : new RowNumbers(kept);
  }

  /** Takes the numbers in the named columns. */
  static RowNumbers of(Row row, List<String> columns) {
    return of(
        columns.stream()
            .mapToLong(
                name ->
                    (long) hash(name) << Integer.SIZE
                        | Integer.toUnsignedLong(
                            Float.floatToIntBits((float) row.number(row.indexOf(name)))))
            .toArray());
  }

  /** Reads what {@link #write} wrote. */
  public static RowNumbers read(ByteBuffer in) {
    long[] cells = new long[in.get()];
    Arrays.setAll(cells, unused -> in.getLong());
    return cells.length == 0 ? NONE : new RowNumbers(cells);
  }

  /** Stored labels hold these hashes, so the function must never change. */
  static int hash(String column) {
    return Names.key(column).hashCode() | 1;
  }

  public long[] cells() {
    return cells.clone();
  }

  /** Returns how many bytes {@link #write} takes. */
  public int bytes() {
    return 1 + Long.BYTES * cells.length;
  }

  /** Writes their count in one byte, and then each. */
  public ByteBuffer write(ByteBuffer out) {
    out.put((byte) cells.length);
    Arrays.stream(cells).forEach(out::putLong);
    return out;
  }

  /** Returns the number of the column with a {@link #hash}, or NaN. */
  double get(int column) {
    for (long cell : cells) {
      if (cell >> Integer.SIZE == column) {
        return Float.intBitsToFloat((int) cell);
      }
    }
    return Double.NaN;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RowNumbers numbers && Arrays.equals(cells, numbers.cells);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(cells);
  }
}
