package io.cobrastreams.history;

import io.cobrastreams.feature.Names;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of a row beside its label, so that a later row's price or temperature can be set
 * against them, and the hashes of its keys. No model chooses which are kept, so stored ones outlast
 * a refit. Immutable.
 */
public final class RowNumbers {
  public static final RowNumbers NONE = new RowNumbers(new long[0]);

  /** Only the first so many columns of numbers, by name, are kept. */
  public static final int LIMIT = 8;

  /** The value of a key that a row lacks. */
  public static final long NO_KEY = 0;

  private static final int HEADERS = 36;
  private static final int ENTITY = hashOfKey(Keeping.ENTITY);

  /**
   * * A hash of the column's name above, and the number as a float below. A key takes two, for the
   * halves of its value's hash. None is 0.
   */
  private final long[] cells;

  private RowNumbers(long[] cells) {
    this.cells = cells;
  }

  /** Takes what {@link #cells} returned, and passes over any 0. */
  public static RowNumbers of(long[] cells) {
    long[] kept = new long[cells.length];
    int count = 0;
    for (long cell : cells) {
      kept[count] = cell;
      count += cell == 0 ? 0 : 1;
    }
    return count == 0 ? NONE : new RowNumbers(Arrays.copyOf(kept, count));
  }

  static long cell(int name, int bits) {
    return (long) name << Integer.SIZE | Integer.toUnsignedLong(bits);
  }

  /** Reads what {@link #write} wrote. */
  public static RowNumbers read(ByteBuffer in) {
    long[] cells = new long[in.get()];
    Arrays.setAll(cells, unused -> in.getLong());
    return cells.length == 0 ? NONE : new RowNumbers(cells);
  }

  /** Stored labels hold these hashes, so the function must never change. */
  public static int hash(String column) {
    return Names.key(column).hashCode() | 1;
  }

  /** Is even, as no column's is. */
  public static int hashOfKey(String key) {
    return Names.key(key).hashCode() << 2 | 2;
  }

  public long[] cells() {
    return cells.clone();
  }

  /** Returns how many bytes {@link #write} takes. */
  public int bytes() {
    return 1 + Long.BYTES * cells.length;
  }

  /** Returns about how much of the heap these take. */
  public int heapBytes() {
    return cells.length == 0 ? 0 : HEADERS + Long.BYTES * cells.length;
  }

  /** Writes their count in one byte, and then each. */
  public ByteBuffer write(ByteBuffer out) {
    out.put((byte) cells.length);
    for (long cell : cells) {
      out.putLong(cell);
    }
    return out;
  }

  /** Returns the number of the column with a {@link #hash}, or NaN. */
  public double get(int column) {
    for (long cell : cells) {
      if (cell >> Integer.SIZE == column) {
        return Float.intBitsToFloat((int) cell);
      }
    }
    return Double.NaN;
  }

  /** Returns the hashed value of the key with a {@link #hashOfKey}, or {@link #NO_KEY}. */
  public long key(int key) {
    for (int at = 0; at + 1 < cells.length; at++) {
      if (cells[at] >> Integer.SIZE == key) {
        return cells[at] << Integer.SIZE | Integer.toUnsignedLong((int) cells[at + 1]);
      }
    }
    return NO_KEY;
  }

  /** Returns the hashed values of all keys but the entity. */
  long[] furtherKeys() {
    long[] values = new long[cells.length / 2];
    int count = 0;
    for (int at = 0; at < cells.length; at++) {
      int name = (int) (cells[at] >> Integer.SIZE);
      if (name % 2 == 0) {
        values[count] = key(name);
        count += name == ENTITY ? 0 : 1;
        at++;
      }
    }
    return Arrays.copyOf(values, count);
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
