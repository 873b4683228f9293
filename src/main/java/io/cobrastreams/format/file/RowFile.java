package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The readable rows of a file: all of them, or a random sample if the heap is too small.
 *
 * @param name what messages call the file
 * @param places where each of {@code rows} stands, such as "line 12"
 * @param skipped the rows that could not be read
 * @param notes what the user should know, the first of the skipped rows included
 */
public record RowFile(
    String name, List<Row> rows, List<String> places, int skipped, List<String> notes) {
  private static final int FAULTS_SHOWN = 5;

  // The rows get one share; a fit needs the others.
  private static final int HEAP_SHARES = 6;

  /** Reads a file, or standard input if the path is {@code -}, finding out what it holds. */
  public static RowFile read(Path file) {
    return read(file, FileSettings.DETECT);
  }

  /** Reads a file, or standard input if the path is {@code -}. */
  public static RowFile read(Path file, FileSettings settings) {
    try (RowReader reader = RowReader.open(file, settings)) {
      return read(reader);
    }
  }

  /** Reads to the end. A row past a limit, or no readable row, is a {@link CobraException}. */
  public static RowFile read(RowReader reader) {
    return read(reader, null);
  }

  /** Reads to the end, with the column by which change events update and delete rows. */
  public static RowFile read(RowReader reader, @Nullable KeyColumn key) {
    KeptRows kept = new KeptRows(Runtime.getRuntime().maxMemory() / HEAP_SHARES);
    ChangeLog changes = new ChangeLog(kept, key);
    List<String> faults = new ArrayList<>();
    int skipped = 0;
    for (FileRow next = reader.nextOrDelete(); next != null; next = reader.nextOrDelete()) {
      try {
        changes.play(next);
      } catch (BadRecordException e) {
        String fault = reader.name() + ", " + next.place() + ": " + e.getMessage();
        if (e.reason() == BadRecordException.Reason.TOO_LARGE) {
          throw new CobraException(fault, e);
        }
        if (skipped++ < FAULTS_SHOWN) {
          faults.add(fault);
        }
      }
    }
    if (kept.rows().isEmpty()) {
      throw new CobraException(
          faults.isEmpty()
              ? reader.name() + " has no data rows."
              : faults.get(0) + " No row could be read.");
    }
    List<String> notes = new ArrayList<>(reader.notes());
    changes.notes().forEach(note -> notes.add(reader.name() + ": " + note));
    faults.forEach(fault -> notes.add(fault + " Skipped."));
    if (skipped > FAULTS_SHOWN) {
      notes.add(reader.name() + ": Skipped " + skipped + " unreadable rows in all.");
    }
    if (kept.rows().size() < kept.offered()) {
      notes.add(
          String.format(
              Locale.ROOT,
              "%s: The heap holds only %,d of the %,d rows, so a random sample was read. To use all, raise -Xmx in COBRA_JAVA_OPTS.",
              reader.name(),
              kept.rows().size(),
              kept.offered()));
    }
    return new RowFile(reader.name(), kept.rows(), kept.places(), skipped, notes);
  }

  /** Names the places of the first cells that are no number, though their column is numbers. */
  public List<String> strayCells(FeatureSchema schema) {
    Set<String> numeric = new HashSet<>(Set.of(Names.key(schema.label())));
    schema.features().stream()
        .filter(feature -> feature.typical() instanceof Double)
        .forEach(feature -> numeric.add(Names.key(feature.name())));
    List<String> found = new ArrayList<>();
    for (int index = 0; index < rows.size() && found.size() < FAULTS_SHOWN; index++) {
      Row row = rows.get(index);
      for (int cell = 0; cell < row.size(); cell++) {
        if (!Double.isFinite(row.number(cell))
            && !row.isMissing(cell)
            && numeric.contains(Names.key(row.name(cell)))) {
          found.add(
              "%s, %s: %s is %s, but the rest of the column is numbers."
                  .formatted(
                      name,
                      places.get(index),
                      Cells.quote(row.name(cell)),
                      Cells.quote(row.text(cell))));
        }
      }
    }
    return found.stream().limit(FAULTS_SHOWN).toList();
  }
}
