package io.cobrastreams.format.file;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Keeps every row: in the heap, and once they outgrow their room there, on disk. */
final class AllRows implements RowTable, AutoCloseable {
  /** A row that a later change event may name leaves this much in the heap. */
  private static final int BYTES_OF_AN_ID = 150;

  private final Path folder;
  private final long allowedBytes;
  private final int mostInHeap;
  private final Row.Builder builder = Row.builder();
  private final Map<UUID, Deque<Integer>> byId = new HashMap<>();
  private final BitSet removed = new BitSet();
  private KeptRows heap = new KeptRows(Long.MAX_VALUE);
  private @Nullable SpilledRows disk;

  AllRows(Path folder, long allowedBytes, int mostInHeap) {
    this.folder = folder;
    this.allowedBytes = allowedBytes;
    this.mostInHeap = mostInHeap;
  }

  @Override
  public void add(Row row, String place, @Nullable UUID id) {
    if (disk != null) {
      spill(disk, KeptRows.withoutDigits(row, builder), place, id);
      return;
    }
    heap.add(row, place, id);
    if (heap.bytes() > allowedBytes || heap.offered() > mostInHeap) {
      SpilledRows to = new SpilledRows(folder);
      disk = to;
      heap.kept().forEach(each -> spill(to, each.row(), each.place(), each.id()));
      heap = new KeptRows(0);
    }
  }

  private void spill(SpilledRows to, Row row, String place, @Nullable UUID id) {
    if (id != null) {
      byId.computeIfAbsent(id, unused -> new ArrayDeque<>(1)).add(to.size());
      if (byId.size() > allowedBytes / BYTES_OF_AN_ID) {
        throw new CobraException(
            String.format(
                Locale.ROOT,
                "The heap can follow change events for only %,d rows, and there are more from %s on. Raise -Xmx in COBRA_JAVA_OPTS, or export the table as plain rows.",
                byId.size() - 1,
                place));
      }
    }
    to.add(row, place);
  }

  @Override
  public boolean remove(UUID id) {
    Deque<Integer> alike = byId.get(id);
    if (alike == null) {
      return heap.remove(id);
    }
    removed.set(alike.remove());
    if (alike.isEmpty()) {
      byId.remove(id);
    }
    return true;
  }

  @Override
  public boolean isThinned() {
    return false;
  }

  @Override
  public long offered() {
    return disk == null ? heap.offered() : disk.size() - removed.cardinality();
  }

  @Override
  public List<Row> rows() {
    return disk == null ? heap.rows() : finished(disk).rows();
  }

  @Override
  public List<String> places() {
    return disk == null ? heap.places() : finished(disk).places();
  }

  boolean isOnDisk() {
    return disk != null;
  }

  private SpilledRows finished(SpilledRows all) {
    byId.clear();
    if (removed.isEmpty()) {
      return all;
    }
    try (all) {
      SpilledRows left = new SpilledRows(folder);
      disk = left;
      List<Row> rows = all.rows();
      List<String> places = all.places();
      for (int row = removed.nextClearBit(0);
          row < rows.size();
          row = removed.nextClearBit(row + 1)) {
        left.add(rows.get(row), places.get(row));
      }
      removed.clear();
      return left;
    }
  }

  @Override
  public void close() {
    if (disk != null) {
      disk.close();
    }
  }
}
