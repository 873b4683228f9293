package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import io.cobrastreams.format.wire.ChangeEvent;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes a file's rows of its records, whatever their form, as if they had come from a topic. */
final class FileRecords {
  /** Reads one record; null if it holds no row. A change event is also told to the consumer. */
  interface Reading {
    @Nullable Row read(Consumer<ChangeEvent> changes) throws FileFault;
  }

  private final Notes notes;
  private @Nullable ChangeEvent change;

  FileRecords(Notes notes) {
    this.notes = notes;
  }

  /** Returns the record's row, good or bad, or null if it neither holds nor deletes one. */
  @Nullable FileRow read(String unit, long number, Reading reading) throws FileFault {
    try {
      return readOrThrow(unit, number, reading);
    } catch (BadRecordException e) {
      return FileRow.bad(unit, number, e);
    }
  }

  /** Does the same in a file where the record after a bad one cannot be found. */
  @Nullable FileRow readOrThrow(String unit, long number, Reading reading) throws FileFault {
    change = null;
    Row row = reading.read(event -> change = event);
    FileRow read = FileRow.of(unit, number, row, change);
    if (read == null) {
      notes.countDelete();
    }
    return read;
  }
}
