package io.cobrastreams.format.file;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import io.cobrastreams.format.wire.Texts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** The rows of a JSON array, or of objects that span lines, read one at a time. */
final class JsonDocumentRows implements RowSource {
  static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.DEPTH + 2)
                  .maxStringLength(Limits.RECORD_BYTES)
                  .build())
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  private final JsonParser parser;
  private final JsonRecords records;
  private long count;

  JsonDocumentRows(Reader text, Notes notes) throws IOException {
    parser = JSON.createParser(text);
    records = new JsonRecords(notes);
  }

  /** Tells whether a text begins with one valid object that spans several lines. */
  static boolean startsWithSpanningObject(String head) throws IOException {
    try (JsonParser first = JSON.createParser(head)) {
      first.nextToken();
      int line = first.currentLocation().getLineNr();
      return first.skipChildren().currentLocation().getLineNr() > line;
    } catch (JsonProcessingException notValid) {
      return head.lines().findFirst().orElse("").strip().equals("{");
    }
  }

  @Override
  public @Nullable FileRow next() throws IOException {
    try {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        boolean opensFile =
            token == JsonToken.START_ARRAY && parser.getParsingContext().getNestingDepth() == 1;
        FileRow row = opensFile || token == JsonToken.END_ARRAY ? null : readValue();
        if (row != null) {
          return row;
        }
      }
      return null;
    } catch (JsonProcessingException e) {
      throw fault(parser, e);
    }
  }

  private @Nullable FileRow readValue() throws IOException {
    return records.read("record", ++count, copyValue(parser));
  }

  /** Returns the value at which a parser stands, and stops at the limit of a record's size. */
  static byte[] copyValue(JsonParser parser) throws IOException {
    ByteArrayOutputStream record = new ByteArrayOutputStream();
    try (JsonGenerator copy = JSON.createGenerator(record)) {
      int depth = 0;
      do {
        JsonToken token = parser.currentToken();
        depth += (token.isStructStart() ? 1 : 0) - (token.isStructEnd() ? 1 : 0);
        if (token.isNumeric()) {
          copy.writeNumber(parser.getText());
        } else {
          copy.copyCurrentEvent(parser);
        }
        if (record.size() > Limits.RECORD_BYTES) {
          throw fault(parser, String.valueOf(Limits.tooLong().getMessage()));
        }
      } while (depth > 0 && parser.nextToken() != null);
    }
    return record.toByteArray();
  }

  static FileFault fault(JsonParser parser, JsonProcessingException e) {
    if (e instanceof StreamConstraintsException) {
      boolean deep = e.getOriginalMessage().contains("nesting depth");
      return fault(
          parser, String.valueOf((deep ? Limits.tooDeep() : Limits.tooLong()).getMessage()));
    }
    return fault(parser, "The file is not valid JSON: " + Texts.jsonFault(e) + ".");
  }

  static FileFault fault(JsonParser parser, String sentence) {
    return new FileFault("line " + parser.currentLocation().getLineNr(), sentence);
  }
}
