package io.cobrastreams.history;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cells that a timeline keeps or hashes with a label, in rows that have the same names.
 */
final class KeptCells {
  // Racy by design: it is immutable, and a stale one is only worked out again.
  private static @Nullable KeptCells last;

  private final TimeSpec timeline;
  private final String[] names;
  private final long[] nameHashes;
  private final int labelCell;
  private final int timeCell;
  private final int[] candidates;
  private final int[] hashes;
  private final List<String> keys;
  private final int[] keyHashes;

  private KeptCells(TimeSpec timeline, Row row) {
    this.timeline = timeline;
    names = Cells.names(row);
    List<String> folded = Arrays.stream(names).map(Names::key).toList();
    nameHashes = folded.stream().mapToLong(name -> Observation.rank(name.hashCode())).toArray();
    labelCell = row.indexOf(timeline.label());
    timeCell = row.indexOf(timeline.time());
    Set<Integer> others =
        Stream.concat(
                Stream.of(labelCell, timeCell), timeline.keyColumns(row).stream().map(row::indexOf))
            .collect(Collectors.toSet());
    candidates =
        IntStream.range(0, row.size())
            .filter(cell -> !others.contains(cell))
            .boxed()
            .sorted(Comparator.comparing(folded::get))
            .mapToInt(Integer::intValue)
            .toArray();
    hashes = Arrays.stream(candidates).map(cell -> RowNumbers.hash(row.name(cell))).toArray();
    Keeping keeping = timeline.conventions().keeping();
    // An entity with no further key is nobody's partner.
    keys = keeping.by().isEmpty() ? List.of() : keeping.keys();
    keyHashes = keys.stream().mapToInt(RowNumbers::hashOfKey).toArray();
  }

  /** Records of a stream nearly always have the names of the one before. */
  @SuppressWarnings("ReferenceEquality") // An equal timeline only costs the work again.
  static KeptCells of(TimeSpec timeline, Row row) {
    KeptCells known = last;
    if (known == null
        || (known.timeline != timeline && !known.timeline.equals(timeline))
        || !Arrays.equals(known.names, Cells.names(row))) {
      known = new KeptCells(timeline, row);
      last = known;
    }
    return known;
  }

  /** Returns the columns of a row whose numbers are kept. */
  List<String> columns(Row row) {
    return Arrays.stream(candidates)
        .filter(cell -> isKept(row, cell))
        .limit(RowNumbers.LIMIT)
        .mapToObj(row::name)
        .toList();
  }

  /**
   * Hashes all cells but the label and the time. Stored history has these, so it must never change.
   */
  int content(Row row) {
    long sum = 0;
    for (int cell = 0; cell < row.size(); cell++) {
      if (cell != labelCell && cell != timeCell && !row.isMissing(cell)) {
        long value =
            EntityColumns.isExactNumber(row, cell)
                ? Double.doubleToLongBits(row.number(cell))
                : EntityColumns.spelling(row, cell).hashCode();
        sum += Observation.rank(nameHashes[cell] + value);
      }
    }
    return Long.hashCode(sum);
  }

  RowNumbers numbers(Row row) {
    long[] cells = new long[RowNumbers.LIMIT + 2 * keys.size()];
    int next = 0;
    for (int place = 0; place < candidates.length && next < RowNumbers.LIMIT; place++) {
      if (isKept(row, candidates[place])) {
        cells[next++] =
            RowNumbers.cell(
                hashes[place], Float.floatToIntBits((float) row.number(candidates[place])));
      }
    }
    for (int key = 0; key < keys.size(); key++) {
      String value =
          key == 0
              ? timeline.entityOf(row)
              : EntityColumns.key(new EntityColumns(keys.get(key)).writtenIn(row));
      if (!value.isEmpty()) {
        long hash = hash(keyHashes[key], value);
        cells[next++] = RowNumbers.cell(keyHashes[key], (int) (hash >> Integer.SIZE));
        cells[next++] = RowNumbers.cell(keyHashes[key], (int) hash);
      }
    }
    return RowNumbers.of(cells);
  }

  private static boolean isKept(Row row, int cell) {
    return Float.isFinite((float) row.number(cell));
  }

  /** Stored series are named by these hashes, so the function must never change. */
  private static long hash(int key, String value) {
    long hash = key;
    for (int i = 0; i < value.length(); i++) {
      hash = Observation.rank(hash + value.charAt(i));
    }
    return hash == RowNumbers.NO_KEY ? 1 : hash;
  }
}
