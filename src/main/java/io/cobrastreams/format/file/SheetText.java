package io.cobrastreams.format.file;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.file.SheetRows.SheetRow;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.io.IOUtils;

/**
 * An xlsx workbook's first visible sheet as CSV, a line for each row. Titles, headers and blank
 * rows are then found as in any other table.
 */
final class SheetText extends Reader {
  private static final int ROWS_AHEAD = 200;

  private final Workbook workbook;
  private final SheetRows rows;
  private final Deque<SheetRow> ahead = new ArrayDeque<>();
  private final NavigableMap<Long, Map<Integer, String>> earlierByLine = new TreeMap<>();
  private int width;
  private int lastNumber;
  private long linesWritten;
  private String line = "";
  private int at;

  SheetText(Path file, Notes notes) throws IOException {
    Workbook opened = null;
    try {
      opened = new Workbook(file);
      List<Workbook.Sheet> sheets = opened.sheets();
      if (sheets.size() > 1) {
        notes.add("Read only the first sheet, " + Cells.quote(sheets.get(0).name()) + ".");
      }
      rows = new SheetRows(opened, sheets.get(0));
      workbook = opened;
    } catch (IOException | XMLStreamException | RuntimeException | OutOfMemoryError e) {
      IOUtils.closeQuietly(opened);
      throw e instanceof FileFault fault
          ? fault
          : new FileFault(
              "This is a zip archive, but no xlsx workbook that can be read. Save the table as CSV.");
    }
  }

  /**
   * Returns the cells of a line that models of format 2 read otherwise, and forgets those above it.
   */
  Map<Integer, String> earlierCells(long lineNumber) {
    earlierByLine.headMap(lineNumber).clear();
    return earlierByLine.getOrDefault(lineNumber, Map.of());
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    if (at == line.length() && !nextLine()) {
      return -1;
    }
    int count = Math.min(length, line.length() - at);
    line.getChars(at, at + count, buffer, offset);
    at += count;
    return count;
  }

  private boolean nextLine() throws FileFault {
    try {
      readAhead();
      SheetRow row = ahead.poll();
      if (row != null) {
        write(row);
      }
      return row != null;
    } catch (XMLStreamException | RuntimeException | OutOfMemoryError e) {
      throw new FileFault(
          "line " + (lastNumber + ahead.size() + 1),
          "The sheet is damaged here, or a row is too large.");
    }
  }

  /** A row ends with its last filled cell, so only its neighbors show how wide the table is. */
  private void readAhead() throws XMLStreamException {
    while (ahead.size() < (lastNumber == 0 ? ROWS_AHEAD : 1)) {
      SheetRow row = rows.next();
      if (row == null) {
        return;
      }
      ahead.add(row);
      width = lastNumber == 0 ? Math.max(width, row.cells().size()) : width;
    }
  }

  private void write(SheetRow row) {
    List<String> cells = new ArrayList<>(row.cells());
    cells.addAll(Collections.nCopies(Math.max(0, width - cells.size()), ""));
    int skipped = Math.max(0, row.number() - lastNumber - 1);
    line = "\n".repeat(skipped) + CSVFormat.RFC4180.format(cells.toArray()) + "\n";
    if (!row.earlier().isEmpty()) {
      earlierByLine.put(linesWritten + skipped + 1, row.earlier());
    }
    linesWritten += line.lines().count();
    lastNumber = Math.max(lastNumber + 1, row.number());
    at = 0;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(rows, workbook);
  }
}
