package io.cobrastreams.format.file;

import io.cobrastreams.feature.Cells;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** The rows of one sheet of a workbook, with each cell as text. */
final class SheetRows implements Closeable {
  private static final int LAST_ROW = 1 << 20;
  private static final int COLUMNS = 1 << 14;
  private static final int LETTERS = 26;
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
  private static final Pattern ISO_TIME =
      Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)?T?(?:(\\d\\d):(\\d\\d):(\\d\\d(?:\\.\\d++)?))?Z?");

  /**
   * A row, up to its last filled cell.
   *
   * @param earlier by column, the cells that models of format 2 read otherwise
   */
  record SheetRow(int number, List<String> cells, Map<Integer, String> earlier) {}

  private record Cell(String text, String earlier) {
    Cell(String text) {
      this(text, text);
    }
  }

  private final Workbook workbook;
  private final XmlPart xml;
  private int number;
  private boolean ended;

  SheetRows(Workbook workbook, Workbook.Sheet sheet) throws IOException, XMLStreamException {
    this.workbook = workbook;
    xml = workbook.open(sheet.part());
  }

  /** Returns the next row, or null at the end. */
  @Nullable SheetRow next() throws XMLStreamException {
    ended = ended || !xml.find("row", "sheetData");
    if (ended) {
      return null;
    }
    number = Math.min(NumberUtils.toInt(xml.attribute("r"), number + 1), LAST_ROW);
    List<String> cells = new ArrayList<>();
    Map<Integer, String> earlier = new HashMap<>();
    int column = -1;
    while (xml.find("c", "row")) {
      String address = xml.attribute("r");
      column = Objects.checkIndex(address.isEmpty() ? column + 1 : columnOf(address), COLUMNS);
      Cell cell = cell();
      if (!cell.text().isEmpty()) {
        cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), ""));
        cells.set(column, cell.text());
      }
      if (!cell.text().equals(cell.earlier())) {
        earlier.put(column, cell.earlier());
      }
    }
    return new SheetRow(number, cells, earlier);
  }

  private static int columnOf(String address) {
    return address
            .chars()
            .filter(Character::isLetter)
            .reduce(0, (sum, letter) -> LETTERS * sum + letter - 'A' + 1)
        - 1;
  }

  private Cell cell() throws XMLStreamException {
    String type = xml.attribute("t");
    CellFormat format = workbook.format(NumberUtils.toInt(xml.attribute("s")));
    String value = "";
    for (String name = xml.nextIn("c"); name != null; name = xml.nextIn("c")) {
      if (name.equals("v")) {
        value = xml.text();
      } else if (name.equals("is")) {
        value = xml.richText();
      }
    }
    if (value.isEmpty()) {
      return new Cell("");
    }
    return switch (type) {
      case "", "n" -> number(value, format);
      case "s" -> unescaped(workbook.sharedText(Integer.parseInt(value.strip())));
      case "b" -> new Cell(Boolean.toString(value.matches("1|true")));
      case "d" -> new Cell(time(value, format));
      default -> unescaped(value);
    };
  }

  private Cell number(String value, CellFormat format) {
    double number = Cells.parse(value);
    if (!Double.isFinite(number)) {
      return new Cell(value);
    }
    String text = format.text(number, workbook.epoch(number));
    return format == CellFormat.DATE || format == CellFormat.NUMBER
        ? new Cell(text)
        : new Cell(text, Cells.spell(number));
  }

  /** Gives a date that is stored as ISO text the spelling and the rounding of all other dates. */
  private static String time(String value, CellFormat format) {
    Matcher iso = ISO_TIME.matcher(value);
    if (!iso.matches()) {
      return value;
    }
    double seconds =
        iso.group(2) == null
            ? 0
            : 3_600 * Integer.parseInt(iso.group(2))
                + 60 * Integer.parseInt(iso.group(3))
                + Double.parseDouble(iso.group(4));
    double days = seconds / Duration.ofDays(1).toSeconds();
    if (iso.group(1) == null || format == CellFormat.TIME_OF_DAY) {
      return (format == CellFormat.MINUTES ? format : CellFormat.HOURS).text(days, LocalDate.EPOCH);
    }
    return CellFormat.DATE.text(days, LocalDate.parse(iso.group(1)));
  }

  /** A character that XML cannot hold is written as _x000D_. */
  private static Cell unescaped(String text) {
    return new Cell(
        ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16)))),
        text);
  }

  @Override
  public void close() throws IOException {
    xml.close();
  }
}
