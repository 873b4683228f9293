package io.cobrastreams.format.file;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Matching;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Rows in their order, thinned out evenly whenever they outgrow the memory allowed for them. */
final class KeptRows implements RowTable {
  private static final double SHARE_AFTER_THINNING = 0.8;
  private static final int BYTES_BESIDE_A_ROW = 200;
  private static final int BYTES_BESIDE_A_TEXT = 48;

  record Kept(Row row, String place, long bytes, double ticket, @Nullable UUID id) {}

  private final long allowedBytes;
  private final Set<Kept> kept = new LinkedHashSet<>();
  private final Map<UUID, Deque<Kept>> byId = new HashMap<>();
  private final Row.Builder builder = Row.builder();
  private final SplittableRandom tickets = new SplittableRandom(1);
  private @Nullable Row last;
  private double share = 1;
  private long bytes;
  private long offered;

  KeptRows(long allowedBytes) {
    this.allowedBytes = allowedBytes;
  }

  @Override
  public void add(Row row, String place, @Nullable UUID id) {
    offered++;
    double ticket = tickets.nextDouble();
    if (ticket >= share) {
      return;
    }
    Row compact = withoutDigits(row, builder);
    long size = size(compact) + (id == null ? 0 : BYTES_BESIDE_A_ROW);
    Kept added = new Kept(compact, place, size, ticket, id);
    kept.add(added);
    index(added);
    last = compact;
    bytes += size;
    while (bytes > allowedBytes) {
      share *= SHARE_AFTER_THINNING;
      kept.removeIf(each -> each.ticket() >= share);
      bytes = kept.stream().mapToLong(Kept::bytes).sum();
      byId.clear();
      kept.forEach(this::index);
    }
  }

  @Override
  public boolean remove(UUID id) {
    Deque<Kept> alike = byId.get(id);
    if (alike == null) {
      return false;
    }
    Kept gone = alike.remove();
    if (alike.isEmpty()) {
      byId.remove(id);
    }
    kept.remove(gone);
    bytes -= gone.bytes();
    offered--;
    return true;
  }

  @Override
  public boolean isThinned() {
    return share < 1;
  }

  private void index(Kept row) {
    if (row.id() != null) {
      byId.computeIfAbsent(row.id(), id -> new ArrayDeque<>(1)).add(row);
    }
  }

  /** A number's text takes seven times the room of the number, and a fit reads only a code's. */
  static Row withoutDigits(Row row, Row.Builder builder) {
    for (int cell = 0; cell < row.size(); cell++) {
      if (row.isNumber(cell) && !Matching.isCode(row, cell)) {
        builder.number(row.name(cell), row.number(cell));
      } else if (row.text(cell).isEmpty()) {
        builder.missing(row.name(cell));
      } else {
        builder.text(row.name(cell), row.text(cell));
      }
    }
    return builder.build().withKey(row.key().orElse(null));
  }

  private long size(Row row) {
    // A row shares its names with the one before only if they are all the same.
    Row before = last == null ? row : last;
    boolean sharesNames = before.size() == row.size();
    long names = 0;
    long size = BYTES_BESIDE_A_ROW + (long) row.size() * (Double.BYTES + Integer.BYTES);
    size += row.key().map(key -> BYTES_BESIDE_A_TEXT + 2L * key.length()).orElse(0L);
    for (int cell = 0; cell < row.size(); cell++) {
      sharesNames = sharesNames && before.name(cell).equals(row.name(cell));
      names += BYTES_BESIDE_A_TEXT + row.name(cell).length();
      if (row.isText(cell)) {
        size += BYTES_BESIDE_A_TEXT + 2L * row.text(cell).length();
      }
    }
    return size + (sharesNames ? 0 : names);
  }

  long bytes() {
    return bytes;
  }

  Iterable<Kept> kept() {
    return kept;
  }

  @Override
  public long offered() {
    return offered;
  }

  @Override
  public List<Row> rows() {
    return kept.stream().map(Kept::row).toList();
  }

  @Override
  public List<String> places() {
    return kept.stream().map(Kept::place).toList();
  }
}
