package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.text.Notes;
import org.jspecify.annotations.Nullable;

/** Reads a file's JSON objects exactly as if they had come from a topic. */
final class JsonRecords {
  private final RecordDecoder decoder =
      FormatSettings.builder().input(InputFormat.JSON).build().newDecoder();
  private final Notes notes;

  JsonRecords(Notes notes) {
    this.notes = notes;
  }

  /** Returns the object's row, or null if it neither holds nor deletes one. */
  @Nullable FileRow read(String unit, long number, byte[] json) {
    try {
      Row row = decoder.decode(json);
      FileRow read = FileRow.of(unit, number, row, decoder.lastChange().orElse(null));
      if (read == null) {
        notes.countDelete();
      }
      return read;
    } catch (BadRecordException e) {
      return FileRow.bad(unit, number, e);
    }
  }
}
