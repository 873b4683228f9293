package io.cobrastreams.format.file;

import io.cobrastreams.feature.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Rows in their order, thinned out evenly whenever they outgrow the memory allowed for them. */
final class KeptRows {
  private static final double SHARE_AFTER_THINNING = 0.8;
  private static final int BYTES_BESIDE_A_ROW = 160;
  private static final int BYTES_BESIDE_A_TEXT = 48;

  private record Kept(Row row, String place, long bytes, double ticket) {}

  private final long allowedBytes;
  private final List<Kept> kept = new ArrayList<>();
  private final Row.Builder builder = Row.builder();
  private final SplittableRandom tickets = new SplittableRandom(1);
  private double share = 1;
  private long bytes;
  private long offered;

  KeptRows(long allowedBytes) {
    this.allowedBytes = allowedBytes;
  }

  void add(Row row, String place) {
    offered++;
    double ticket = tickets.nextDouble();
    if (ticket >= share) {
      return;
    }
    Row compact = withoutDigits(row);
    long size = size(compact);
    kept.add(new Kept(compact, place, size, ticket));
    bytes += size;
    while (bytes > allowedBytes) {
      share *= SHARE_AFTER_THINNING;
      kept.removeIf(each -> each.ticket() >= share);
      bytes = kept.stream().mapToLong(Kept::bytes).sum();
    }
  }

  /** A number's text takes seven times the room of the number, and a fit never reads it. */
  private Row withoutDigits(Row row) {
    for (int cell = 0; cell < row.size(); cell++) {
      if (row.isNumber(cell)) {
        builder.number(row.name(cell), row.number(cell));
      } else if (row.isMissing(cell)) {
        builder.missing(row.name(cell));
      } else {
        builder.text(row.name(cell), row.text(cell));
      }
    }
    return builder.build();
  }

  private long size(Row row) {
    // A row shares its names with the one before only if they are all the same.
    Row before = kept.isEmpty() ? row : kept.get(kept.size() - 1).row();
    boolean sharesNames = before.size() == row.size();
    long names = 0;
    long size = BYTES_BESIDE_A_ROW + (long) row.size() * (Double.BYTES + Integer.BYTES);
    for (int cell = 0; cell < row.size(); cell++) {
      sharesNames = sharesNames && before.name(cell).equals(row.name(cell));
      names += BYTES_BESIDE_A_TEXT + row.name(cell).length();
      if (!row.isNumber(cell) && !row.isMissing(cell)) {
        size += BYTES_BESIDE_A_TEXT + 2L * row.text(cell).length();
      }
    }
    return size + (sharesNames ? 0 : names);
  }

  long offered() {
    return offered;
  }

  List<Row> rows() {
    return kept.stream().map(Kept::row).toList();
  }

  List<String> places() {
    return kept.stream().map(Kept::place).toList();
  }
}
