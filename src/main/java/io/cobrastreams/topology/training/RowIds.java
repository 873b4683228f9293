package io.cobrastreams.topology.training;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.topology.Digests;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.training.TrainingSettings;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives one id to the rows that are versions of one observation. For one thread. */
final class RowIds {
  private final MessageDigest digest = Digests.sha256();
  private final String label;

  RowIds(TrainingSettings training) {
    label = training.label();
  }

  /**
   * Returns a hash of a row's key and of its cells less the label, or {@link TrainingRow#NO_ID} if
   * nothing tells a repeat from a new row. The feedback join does. Stored rows hold these hashes,
   * so the function must not change.
   *
   * @param joined for a row from the join, what tells its record from the others of its key
   */
  long of(@Nullable String key, String joined, Row row) {
    if (joined.isEmpty()) {
      return TrainingRow.NO_ID;
    }
    long id = hash(Objects.requireNonNullElse(key, ""), joined);
    int labelCell = row.indexOf(label);
    for (int cell = 0; cell < row.size(); cell++) {
      if (cell != labelCell && !row.isMissing(cell)) {
        id += hash(Names.key(row.name(cell)), spelling(row, cell)); // in any order
      }
    }
    return id;
  }

  private static String spelling(Row row, int cell) {
    // Two long ids can be one double, so they go by their digits.
    return Math.abs(row.number(cell)) < 0x1p53
        ? Double.toHexString(row.number(cell))
        : row.text(cell).strip();
  }

  private long hash(String name, String value) {
    digest.update(name.getBytes(UTF_8));
    digest.update((byte) 0xff); // which UTF-8 never holds
    return ByteBuffer.wrap(digest.digest(value.getBytes(UTF_8))).getLong();
  }
}
