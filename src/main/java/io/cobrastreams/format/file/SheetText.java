package io.cobrastreams.format.file;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.io.IOUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * An xlsx workbook's first visible sheet as CSV, a line for each row. Titles, headers and blank
 * rows are then found as in any other table.
 */
final class SheetText extends Reader {
  private static final int ROWS_AHEAD = 200;
  private static final int LAST_ROW = 1 << 20;
  private static final int HEAP_SHARES = 8;
  private static final long HALF_A_MILLISECOND = 500_000;

  // A format shows a date if it has a year or a day outside its literals and brackets.
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*+\"|\\[[^]]*+]|[\\\\_*].");
  private static final Pattern DATE_PART = Pattern.compile("(?i)[yd]");

  private record SheetRow(int number, List<String> cells) {}

  private final ReadableWorkbook workbook;
  private final Iterator<Row> rows;
  private final Deque<SheetRow> ahead = new ArrayDeque<>();
  private int width;
  private int lastNumber;
  private String line = "";
  private int at;

  SheetText(Path file, Notes notes) throws IOException {
    ReadableWorkbook opened = null;
    try {
      checkSizes(file);
      opened = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true));
      List<Sheet> sheets =
          opened
              .getSheets()
              .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
              .toList();
      if (sheets.size() > 1) {
        notes.add("Read only the first sheet, " + Cells.quote(sheets.get(0).getName()) + ".");
      }
      rows = sheets.get(0).openStream().iterator();
      workbook = opened;
    } catch (IOException | RuntimeException e) {
      IOUtils.closeQuietly(opened);
      throw e instanceof FileFault fault
          ? fault
          : new FileFault(
              "This is a zip archive, but no xlsx workbook that can be read. Save the table as CSV.");
    }
  }

  /** Inflates every part once, since the sizes that an archive states may be false. */
  private static void checkSizes(Path file) throws IOException {
    long size = Files.size(file);
    long total = 0;
    byte[] buffer = new byte[1 << 16];
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
        long before = total;
        try (InputStream in = zip.getInputStream(part)) {
          for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            total += count;
            Inflation.check(total, size);
          }
        }
        if (part.getName().endsWith("sharedStrings.xml")
            && total - before > Runtime.getRuntime().maxMemory() / HEAP_SHARES) {
          throw new FileFault(
              "The workbook's texts are over the limit of an eighth of the heap. Save the table as"
                  + " CSV, or raise -Xmx in COBRA_JAVA_OPTS.");
        }
      }
    }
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
      // A row ends with its last filled cell, so only its neighbors show how wide the table is.
      while (ahead.size() < (lastNumber == 0 ? ROWS_AHEAD : 1) && rows.hasNext()) {
        Row row = rows.next();
        ahead.add(new SheetRow(Math.min(row.getRowNum(), LAST_ROW), cells(row)));
        width = lastNumber == 0 ? Math.max(width, ahead.getLast().cells().size()) : width;
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      throw new FileFault(
          "line " + (lastNumber + ahead.size() + 1),
          "The sheet is damaged here, or a row is too large.");
    }
    SheetRow row = ahead.poll();
    if (row == null) {
      return false;
    }
    List<String> cells = new ArrayList<>(row.cells());
    cells.addAll(Collections.nCopies(Math.max(0, width - cells.size()), ""));
    line =
        "\n".repeat(Math.max(0, row.number() - lastNumber - 1))
            + CSVFormat.RFC4180.format(cells.toArray())
            + "\n";
    lastNumber = Math.max(lastNumber + 1, row.number());
    at = 0;
    return true;
  }

  private static List<String> cells(Row row) {
    List<String> cells = new ArrayList<>();
    row.forEach(cell -> cells.add(text(cell)));
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static String text(@Nullable Cell cell) {
    Object value = cell == null ? null : cell.getValue();
    if (cell == null || value == null) {
      return "";
    }
    if (!(value instanceof BigDecimal number)) {
      return value.toString();
    }
    if (!isDate(cell)) {
      return Cells.spell(number.doubleValue());
    }
    LocalDateTime time = cell.asDate().plusNanos(HALF_A_MILLISECOND);
    return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time.truncatedTo(ChronoUnit.MILLIS));
  }

  private static boolean isDate(Cell cell) {
    int builtIn = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    return (builtIn >= 14 && builtIn <= 17)
        || builtIn == 22
        || DATE_PART.matcher(LITERAL.matcher(format).replaceAll("")).find();
  }

  @Override
  public void close() throws IOException {
    workbook.close();
  }
}
