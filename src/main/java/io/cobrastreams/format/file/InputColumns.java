package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Puts each row's own cells after its result, which a {@link PredictionWriter} has just written.
 */
public final class InputColumns {
  static final String ADVICE = " Use --output-format json to keep all.";

  // A table's header waits for a row that can be read, but not for ever.
  private static final int MOST_HELD = 10_000;

  private final Writer out;
  private final boolean json;
  private final StringWriter line = new StringWriter();
  private final List<String> held = new ArrayList<>();
  private @Nullable Map<String, Integer> columns;
  private @Nullable String leftOut;

  /** Writes to {@code out}: under "input" in JSON, or as the last columns of a CSV table. */
  public InputColumns(Writer out, boolean json) {
    this.out = out;
    this.json = json;
  }

  /** Returns where the results are to be written. */
  public Writer results() {
    return line;
  }

  /** Completes the line of this row's result. */
  public void append(FileRow source) throws IOException {
    Row row = readable(source);
    if (json) {
      String result = take();
      String input = row == null ? "null" : new String(RowEncoder.json(row), UTF_8);
      out.write(result.substring(0, result.length() - 1) + ",\"input\":" + input + "}\n");
      return;
    }
    takeHeader();
    if (columns == null && row == null && held.size() < MOST_HELD) {
      held.add(take());
      return;
    }
    Map<String, Integer> places = columns != null ? columns : begin(row);
    String[] cells = blanks(places.size());
    for (int cell = 0; row != null && cell < row.size(); cell++) {
      Integer place = places.get(row.name(cell));
      if (place != null) {
        cells[place] = row.isNumber(cell) ? row.text(cell) : CsvPredictions.text(row.text(cell));
      } else if (leftOut == null) {
        leftOut = row.name(cell);
      }
    }
    print(take(), cells);
  }

  /** Writes what still waits, and returns a note if a column could not be kept. */
  public Optional<String> finish() throws IOException {
    if (!json && columns == null) {
      takeHeader();
      begin(null);
    }
    return Optional.ofNullable(leftOut)
        .map(
            name ->
                "Only the first row's columns were kept, and not %s.%s"
                    .formatted(Cells.quote(name), ADVICE));
  }

  /** The header is the first line that the writer wrote, and the first that is held. */
  private void takeHeader() {
    if (columns == null && held.isEmpty()) {
      int end = line.getBuffer().indexOf("\n");
      // After an odd number of quotes, a line break is part of a class's name.
      while (StringUtils.countMatches(line.getBuffer().substring(0, end), '"') % 2 == 1) {
        end = line.getBuffer().indexOf("\n", end + 1);
      }
      held.add(line.getBuffer().substring(0, end));
      line.getBuffer().delete(0, end + 1);
    }
  }

  private Map<String, Integer> begin(@Nullable Row first) throws IOException {
    Map<String, Integer> places = new LinkedHashMap<>();
    for (int cell = 0; first != null && cell < first.size(); cell++) {
      places.putIfAbsent(first.name(cell), places.size());
    }
    List<String> ours = List.of(held.get(0).split(",", -1));
    print(
        held.get(0),
        places.keySet().stream()
            .map(name -> ours.contains(name) ? "input." + name : CsvPredictions.text(name))
            .toArray(String[]::new));
    for (String error : held.subList(1, held.size())) {
      print(error, blanks(places.size()));
    }
    columns = places;
    return places;
  }

  private void print(String result, String[] cells) throws IOException {
    out.write(result);
    for (String cell : cells) {
      CSVFormat.RFC4180.print(cell, out, false);
    }
    out.write('\n');
  }

  /** Returns the line that was written, without its end. */
  private String take() {
    String text = line.getBuffer().substring(0, line.getBuffer().length() - 1);
    line.getBuffer().setLength(0);
    return text;
  }

  private static String[] blanks(int count) {
    String[] cells = new String[count];
    Arrays.fill(cells, "");
    return cells;
  }

  private static @Nullable Row readable(FileRow source) {
    try {
      return source.row();
    } catch (BadRecordException toldInItsResult) {
      return null;
    }
  }
}
