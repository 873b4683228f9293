package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows of a whole table that pandas' {@code to_json} wrote as one object. */
final class PandasRows implements RowSource {
  /** pandas' names for the layouts. */
  enum Orient {
    /** {@code {"a": {"0": 1, "1": 2}}}, the default. */
    COLUMNS,
    /** {@code {"0": {"a": 1}, "1": {"a": 2}}}. */
    INDEX,
    /** {@code {"columns": ["a"], "index": [0, 1], "data": [[1], [2]]}}. */
    SPLIT,
    /** {@code {"schema": {"fields": …}, "data": [{"a": 1}, {"a": 2}]}}. */
    TABLE
  }

  private static final ObjectMapper TREES = new ObjectMapper(JsonDocumentRows.JSON.copy());

  // A row's label is its number, or a time: in milliseconds or ISO.
  private static final Pattern ROW_LABEL = Pattern.compile("-?\\d++|\\d{4}-\\d\\d-\\d\\d.*");
  // Several times what they take, to leave room for a fit.
  private static final int BYTES_A_CELL = 600;
  private static final int BYTES_A_CHARACTER = 6;

  private final JsonParser json;
  private final Orient orient;
  private final JsonRecords records;
  private final List<String> columns = new ArrayList<>();
  private @Nullable Iterator<ObjectNode> transposed;
  private boolean numbered;
  private boolean started;
  private long count;

  PandasRows(Reader text, Orient orient, Notes notes) throws IOException {
    json = TREES.createParser(text);
    this.orient = orient;
    records = new JsonRecords(notes);
    notes.add("Read the file as one table in pandas' layout.");
  }

  /** Finds the layout from a file's start, unless it is rather a record, or the first of many. */
  static Optional<Orient> orientOf(String head) throws IOException {
    Orient found = null;
    boolean hasData = false;
    try (JsonParser json = TREES.createParser(head)) {
      json.nextToken();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        JsonToken value = json.nextToken();
        Orient shown = shownBy(name, value, json);
        if (found == null && !name.equals("data") && !name.equals("index")) {
          found = shown;
        }
        if (found == null || shown != found) {
          return Optional.empty();
        }
        hasData |= name.equals("data");
        while (json.getParsingContext().getNestingDepth() > 1) {
          json.nextToken();
        }
      }
      boolean whole = hasData || found == Orient.COLUMNS || found == Orient.INDEX;
      return whole && json.nextToken() == null ? Optional.ofNullable(found) : Optional.empty();
    } catch (JsonProcessingException fault) {
      // Only the end of the head excuses a fault: a first line that is broken costs only itself.
      boolean atEnd =
          fault.getLocation() != null && fault.getLocation().getCharOffset() >= head.length() - 1;
      return atEnd || fault instanceof StreamConstraintsException
          ? Optional.ofNullable(found)
          : Optional.empty();
    }
  }

  private static @Nullable Orient shownBy(String name, JsonToken value, JsonParser json)
      throws IOException {
    if (value == JsonToken.START_ARRAY) {
      JsonToken first = json.nextToken();
      boolean split =
          switch (name) {
            case "columns", "index" -> first != JsonToken.START_OBJECT;
            case "data" -> first == JsonToken.START_ARRAY || first == JsonToken.END_ARRAY;
            default -> false;
          };
      return split
          ? Orient.SPLIT
          : name.equals("data") && first == JsonToken.START_OBJECT ? Orient.TABLE : null;
    }
    String inner = value == JsonToken.START_OBJECT ? json.nextFieldName() : null;
    if (inner == null) {
      return null;
    }
    if (name.equals("schema") && inner.equals("fields")) {
      return Orient.TABLE;
    }
    if (ROW_LABEL.matcher(inner).matches()) {
      return Orient.COLUMNS;
    }
    return ROW_LABEL.matcher(name).matches() ? Orient.INDEX : null;
  }

  @Override
  public @Nullable FileRow next() throws IOException {
    try {
      if (!started) {
        started = true;
        start();
      }
      for (JsonNode values = nextValues(); values != null; values = nextValues()) {
        FileRow row = records.read("record", ++count, values.toString().getBytes(UTF_8));
        if (row != null) {
          return row;
        }
      }
      return null;
    } catch (JsonProcessingException e) {
      throw JsonDocumentRows.fault(json, e);
    }
  }

  private void start() throws IOException {
    json.nextToken();
    if (orient == Orient.COLUMNS) {
      transposed = transpose();
    }
    if (orient == Orient.COLUMNS || orient == Orient.INDEX) {
      return;
    }
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      switch (name) {
        case "data" -> {
          return;
        }
        case "columns" -> value().forEach(column -> columns.add(column.asText()));
        case "schema" -> numbered = value().path("primaryKey").path(0).asText().equals("index");
        default -> json.skipChildren();
      }
    }
    throw fault("The table has no \"data\".");
  }

  private @Nullable JsonNode nextValues() throws IOException {
    if (transposed != null) {
      return transposed.hasNext() ? transposed.next() : null;
    }
    JsonToken token = json.nextToken();
    if (token == null || token.isStructEnd()) {
      json.close();
      return null;
    }
    if (token == JsonToken.FIELD_NAME) {
      json.nextToken();
    }
    JsonNode values = value();
    if (numbered && values instanceof ObjectNode object && object.path("index").isNumber()) {
      object.remove("index");
    }
    return orient == Orient.SPLIT ? named(values) : values;
  }

  private JsonNode named(JsonNode values) throws FileFault {
    if (!values.isArray()
        || values.size() != columns.size()
        || (count == 0 && new HashSet<>(columns).size() < columns.size())) {
      throw fault(
          "Each row of \"data\" needs a cell for each of the \"columns\" before it, whose names must differ.");
    }
    ObjectNode row = TREES.createObjectNode();
    for (int column = 0; column < columns.size(); column++) {
      row.set(columns.get(column), values.get(column));
    }
    return row;
  }

  /** No row is complete before the last column, so this layout alone must fit the heap. */
  private Iterator<ObjectNode> transpose() throws IOException {
    Map<String, ObjectNode> rows = new LinkedHashMap<>();
    long room = Runtime.getRuntime().maxMemory();
    for (String column = json.nextFieldName(); column != null; column = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw fault("The column " + Cells.quote(column) + " is not an object of cells.");
      }
      for (String label = json.nextFieldName(); label != null; label = json.nextFieldName()) {
        json.nextToken();
        // As text: a cell may hold an array, whose tree would be many times its size.
        String cell = new String(JsonDocumentRows.copyValue(json), UTF_8);
        ObjectNode row = rows.computeIfAbsent(label, unused -> TREES.createObjectNode());
        if (row.replace(column, row.rawValueNode(new RawValue(cell))) != null) {
          throw fault(
              "The column "
                  + Cells.quote(column)
                  + " has two cells for the row "
                  + Cells.quote(label)
                  + ".");
        }
        room -= Math.max(BYTES_A_CELL, BYTES_A_CHARACTER * (cell.length() + label.length()));
        if (room < 0) {
          throw fault(
              "The table is too large for the heap in this layout. Write it with orient=\"records\".");
        }
      }
    }
    return rows.values().iterator();
  }

  private JsonNode value() throws IOException {
    return TREES.readTree(JsonDocumentRows.copyValue(json));
  }

  private FileFault fault(String sentence) {
    return JsonDocumentRows.fault(json, sentence);
  }
}
