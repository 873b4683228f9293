package io.cobrastreams.format.file;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import org.jspecify.annotations.Nullable;

/** Reads a file's JSON objects exactly as if they had come from a topic. */
final class JsonRecords {
  private final RecordDecoder decoder =
      FormatSettings.builder().input(InputFormat.JSON).build().newDecoder();
  private final FileRecords records;

  JsonRecords(Notes notes) {
    records = new FileRecords(notes);
  }

  /** Returns the object's row, or null if it neither holds nor deletes one. */
  @Nullable FileRow read(String unit, long number, byte[] json) throws FileFault {
    return records.read(
        unit,
        number,
        changes -> {
          Row row = decoder.decode(json);
          decoder.lastChange().ifPresent(changes);
          return row;
        });
  }
}
