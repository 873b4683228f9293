package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.text.YesNo;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Which cells are one level of a category. Stored models hold these names. */
public enum Matching {
  /** By their text, trimmed. Yet 1.0 is 1, and a spreadsheet's TRUE is true. */
  EXACT,
  /** A spelling that is no level itself goes by its letters: PARIS is Paris, and 8789 is 08789. */
  LOOSE,
  /** Any yes is every yes. */
  YES_NO;

  /** A double holds no more digits than this for sure. */
  private static final int EXACT_DIGITS = 15;

  private static final Pattern SPACES = Pattern.compile("\\s+");

  /** Returns a cell as the name of a level. */
  public String spelling(Row row, int cell) {
    if (row.isNumber(cell)) {
      return this != EXACT && isCode(row, cell)
          ? row.text(cell).strip()
          : Cells.spell(row.number(cell));
    }
    String text = Cells.canonical(row.text(cell));
    boolean truth = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
    return truth ? text.toLowerCase(Locale.ROOT) : text;
  }

  /** Returns what the spellings of one level have in common. */
  public String fold(String spelling) {
    if (this == EXACT) {
      return spelling;
    }
    if (this == YES_NO && !Double.isNaN(YesNo.read(spelling))) {
      return Cells.spell(YesNo.read(spelling));
    }
    String key = Names.key(Normalizer.normalize(spelling, Normalizer.Form.NFKC));
    int zeros = 0;
    while (zeros + 1 < key.length() && key.charAt(zeros) == '0') {
      zeros++;
    }
    return isDigits(key) ? key.substring(zeros) : SPACES.matcher(key).replaceAll(" ");
  }

  /** Tells whether a cell is digits that a number would not keep: 08789, or too many. */
  public static boolean isCode(Row row, int cell) {
    if (!row.isText(cell)) {
      return false;
    }
    String text = row.text(cell).strip();
    return (text.length() > EXACT_DIGITS || (text.length() > 1 && text.charAt(0) == '0'))
        && isDigits(text);
  }

  private static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }
}
