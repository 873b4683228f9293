package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Limits;
import io.cobrastreams.format.text.Lines;
import io.cobrastreams.format.text.Lines.TextLine;
import io.cobrastreams.format.text.Notes;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** The rows of a JSON Lines file. A bad line costs only itself. */
final class JsonLineRows implements RowSource {
  private final Lines lines;
  private final JsonRecords records;

  JsonLineRows(Reader text, Notes notes) {
    lines = new Lines(text);
    records = new JsonRecords(notes);
  }

  @Override
  public @Nullable FileRow next() throws IOException {
    for (TextLine line = lines.next(); line != null; line = lines.next()) {
      if (line.tooLong()) {
        return FileRow.bad("line", line.number(), Limits.tooLong());
      }
      String json = line.text().strip();
      FileRow row =
          json.isEmpty() ? null : records.read("line", line.number(), json.getBytes(UTF_8));
      if (row != null) {
        return row;
      }
    }
    return null;
  }
}
