package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * All the readable rows of a file.
 *
 * @param name what messages call the file
 * @param places where each of {@code rows} stands, such as "line 12"
 * @param skipped the rows that could not be read
 * @param notes what the user should know, the first of the skipped rows included
 */
public record RowFile(
    String name, List<Row> rows, List<String> places, int skipped, List<String> notes) {
  private static final int FAULTS_SHOWN = 5;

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
    List<Row> rows = new ArrayList<>();
    List<String> places = new ArrayList<>();
    List<String> faults = new ArrayList<>();
    int skipped = 0;
    for (FileRow next = reader.next(); next != null; next = reader.next()) {
      try {
        rows.add(next.row());
        places.add(next.place());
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
    if (rows.isEmpty()) {
      throw new CobraException(
          faults.isEmpty()
              ? reader.name() + " has no data rows."
              : faults.get(0) + " No row could be read.");
    }
    List<String> notes = new ArrayList<>(reader.notes());
    faults.forEach(fault -> notes.add(fault + " Skipped."));
    if (skipped > FAULTS_SHOWN) {
      notes.add(reader.name() + ": Skipped " + skipped + " unreadable rows in all.");
    }
    return new RowFile(reader.name(), rows, places, skipped, notes);
  }
}
