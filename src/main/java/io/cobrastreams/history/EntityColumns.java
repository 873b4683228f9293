package io.cobrastreams.history;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Matching;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The columns that say whose a row is.
 *
 * @param named one column, or several with commas between them
 */
public record EntityColumns(String named) {
  /** Stands between the parts of an entity's name. No cell of a text file has it. */
  private static final String BETWEEN = "\u001f";

  private static final double LARGEST_EXACT = 0x1p53;

  /** Returns the columns' names. A column that has the whole name, commas and all, comes first. */
  public List<String> in(Row row) {
    return named.indexOf(',') < 0 || row.indexOf(named) >= 0 ? List.of(named) : parts();
  }

  /** Returns each column's cell in a written name. */
  public Map<String, String> cellsOf(String written) {
    String[] cells = written.split(BETWEEN, -1);
    List<String> names = cells.length == parts().size() ? parts() : List.of(named);
    Map<String, String> byColumn = new LinkedHashMap<>();
    for (String name : names) {
      byColumn.put(name, names.size() == 1 ? written : cells[byColumn.size()]);
    }
    return byColumn;
  }

  /** Returns the written name that some cells make, or its start if they are the first few. */
  public static String written(List<String> cells) {
    return String.join(BETWEEN, cells);
  }

  /** Returns a name for people to read. */
  public static String shown(String written) {
    return written.replace(BETWEEN, ", ");
  }

  /** Returns the entity as a row writes it: 7, 7.0 and "7" alike. Empty if the row does not say. */
  String writtenIn(Row row) {
    List<String> columns = in(row);
    if (columns.size() == 1) {
      return cell(row, named);
    }
    List<String> cells = columns.stream().map(column -> cell(row, column)).toList();
    return cells.stream().allMatch(String::isEmpty) ? "" : String.join(BETWEEN, cells);
  }

  /** Returns what the spellings of one entity have in common, which is as for categories. */
  static String key(String written) {
    return isPlain(written)
        ? written.toLowerCase(Locale.ROOT)
        : Arrays.stream(written.split(BETWEEN, -1))
            .map(Matching.LOOSE::fold)
            .collect(Collectors.joining(BETWEEN));
  }

  static String spelling(Row row, int cell) {
    return isExactNumber(row, cell) ? Cells.spell(row.number(cell)) : row.text(cell).strip();
  }

  /** Two long ids can be one double, so they go by their digits. */
  static boolean isExactNumber(Row row, int cell) {
    return row.isNumber(cell) && (!row.isText(cell) || Math.abs(row.number(cell)) < LARGEST_EXACT);
  }

  private List<String> parts() {
    return Arrays.stream(named.split(",")).map(String::strip).toList();
  }

  private static String cell(Row row, String column) {
    int cell = row.indexOf(column);
    return cell < 0 || row.isMissing(cell) ? "" : spelling(row, cell);
  }

  /** Spares most names the folding, which costs as much as reading the record. */
  private static boolean isPlain(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c <= ' ' || c > '~') {
        return false;
      }
    }
    return !name.startsWith("0");
  }
}
