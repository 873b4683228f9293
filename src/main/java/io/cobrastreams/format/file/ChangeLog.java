package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.format.wire.ChangeEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Plays a file's change events, so that what is kept is the table as they leave it. A file has no
 * record keys: an event finds its row by a column that the user names, or else by its whole {@code
 * before}.
 */
final class ChangeLog {
  private final RowTable kept;
  private final @Nullable KeyColumn key;
  private long applied;
  private long unmatched;

  ChangeLog(RowTable kept, @Nullable KeyColumn key) {
    this.kept = kept;
    this.key = key;
  }

  /** Takes the file's next row, which may be no change event at all. */
  void play(FileRow next) {
    ChangeEvent change = next.change().orElse(null);
    if (change == null) {
      kept.add(toKeep(next.row()), next.place(), null);
      return;
    }
    UUID id = next.isDelete() && key == null ? null : idOf(next.row());
    Optional<UUID> earlier = change.before().get().flatMap(this::idOfEarlier);
    boolean removed = earlier.filter(kept::remove).isPresent();
    removed |= key != null && id != null && kept.remove(id);
    if (removed) {
      applied++;
    } else if (key == null && !kept.isThinned() && List.of("u", "d").contains(change.op())) {
      unmatched++;
    }
    if (!next.isDelete()) {
      kept.add(toKeep(next.row()), next.place(), id);
    }
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (applied > 0) {
      notes.add("Updates and deletes replaced or removed " + Wording.count(applied, "row") + ".");
    }
    if (unmatched > 0) {
      notes.add(
          "For %s, no earlier row was found to update or delete, so old versions of rows may be learned. Name the table's key with --key COL."
              .formatted(Wording.count(unmatched, "change event")));
    }
    return notes;
  }

  /**
   * A new fit has no use for the earlier reading, which would keep the whole record in the heap.
   */
  private Row toKeep(Row row) {
    return (key == null ? row : row.withKey(key.in(row).orElse(null))).withEarlier(null);
  }

  private UUID idOf(Row row) {
    return hash(key == null ? whole(row) : key.of(row));
  }

  private Optional<UUID> idOfEarlier(Row before) {
    return (key == null ? Optional.of(whole(before)) : key.in(before)).map(ChangeLog::hash);
  }

  /** Spells a row alike in any order of its cells, and however its gaps are written. */
  private static String whole(Row row) {
    return IntStream.range(0, row.size())
        .filter(cell -> !row.isMissing(cell))
        .mapToObj(cell -> row.name(cell) + "\0" + row.text(cell))
        .sorted()
        .collect(Collectors.joining("\0"));
  }

  private static UUID hash(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
  }
}
