package io.cobrastreams.feature;

import io.cobrastreams.feature.text.Amount;
import io.cobrastreams.feature.text.FullWidth;
import io.cobrastreams.feature.text.WrittenNumber;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The column that is predicted, and how its cells are read.
 *
 * @param classes null if the label is a number
 * @param byDefault the label of a row that has none, if there is one
 */
public record Label(
    String name, @Nullable Classes classes, MissingValues missing, @Nullable String byDefault) {
  private static final Pattern THREE_AFTER_A_POINT = Pattern.compile("\\d\\.\\d{3}(?!\\d)");

  /** Makes a label of numbers. */
  public Label(String name) {
    this(name, null, MissingValues.USUAL);
  }

  /** Makes a label that has no default. */
  public Label(String name, @Nullable Classes classes, MissingValues missing) {
    this(name, classes, missing, null);
  }

  /** Returns the same column as these classes, or if null, as numbers. */
  public Label withClasses(@Nullable Classes others) {
    return new Label(name, others, missing, byDefault);
  }

  /** Returns a row with the default label written into it, if it has no label of its own. */
  public Row filled(Row row) {
    if (byDefault == null || !isEmptyIn(row)) {
      return row;
    }
    Row.Builder copy = Row.builder();
    int own = row.indexOf(name);
    for (int cell = 0; cell < row.size(); cell++) {
      if (cell == own) {
        copy.text(row.name(cell), byDefault);
      } else {
        CellValues.copy(row, cell, copy);
      }
    }
    return (own < 0 ? copy.text(name, byDefault) : copy).build().withKey(row.key().orElse(null));
  }

  /** Tells whether a row lacks the column, or has a gap in it. */
  public boolean isEmptyIn(Row row) {
    int cell = row.indexOf(name);
    return cell < 0 || missing.read(row).isMissing(cell);
  }

  /** Returns the row in which to look for the label. The default needs none of the other cells. */
  private Row read(Row row) {
    return missing.read(
        byDefault != null && isEmptyIn(row) ? Row.builder().text(name, byDefault).build() : row);
  }

  /**
   * Returns a row's label: its number, or the place of its class.
   *
   * @throws BadRecordException if it has none, or one that is no finite number or none of the
   *     classes
   */
  public double of(Row given) {
    Row row = read(given);
    if (classes != null) {
      String spelling = spellingIn(row);
      int place = classes.placeOf(spelling);
      if (place < 0) {
        throw bad(Cells.quote(spelling) + ", which is none of the model's classes.");
      }
      return place;
    }
    int cell = cellIn(row);
    if (!isNumber(row, cell)) {
      String text = row.text(cell);
      String advice =
          LogicalValues.resemblesDecimal(text) ? " " + LogicalValues.DECIMAL_ADVICE : "";
      throw bad(
          Cells.quote(text)
              + (row.isNumber(cell) ? ", over the limit of 1e50." : ", not a number.")
              + advice);
    }
    return number(row, cell);
  }

  /** Returns the currency or percent sign that a row's label is written with, or nothing. */
  public String unitIn(Row given) {
    Row row = byDefault == null ? given : read(given);
    int cell = row.indexOf(name);
    Amount amount =
        classes != null || cell < 0 || row.isNumber(cell) ? null : amount(row.text(cell));
    return amount == null ? "" : amount.unit();
  }

  /** Tells whether a row has a label that {@link #of} can read. */
  public boolean isIn(Row given) {
    Row row = read(given);
    return classes == null
        ? isNumber(row, row.indexOf(name))
        : isSpelledIn(row) && classes.placeOf(spellingIn(row)) >= 0;
  }

  /**
   * Returns a row's label as the name of a class, whether or not it is a known one.
   *
   * @throws BadRecordException if it has none, or one that is too long for a name
   */
  public String spellingIn(Row given) {
    Row row = read(given);
    String spelling = Cells.canonical(row.text(cellIn(row)));
    if (spelling.length() > Classes.LONGEST_NAME) {
      throw bad(
          "%s, over the limit of %s characters for a class."
              .formatted(Cells.quote(spelling), Classes.LONGEST_NAME));
    }
    return spelling;
  }

  /** Tells whether a row has a label that {@link #spellingIn} can read. */
  public boolean isSpelledIn(Row given) {
    Row row = read(given);
    int cell = row.indexOf(name);
    return cell >= 0
        && !row.isMissing(cell)
        && (!row.isText(cell) || Cells.canonical(row.text(cell)).length() <= Classes.LONGEST_NAME);
  }

  private int cellIn(Row row) {
    int cell = row.indexOf(name);
    if (cell < 0 || row.isMissing(cell)) {
      throw bad("missing.");
    }
    return cell;
  }

  private BadRecordException bad(String fault) {
    return new BadRecordException(
        BadRecordException.Reason.BAD_LABEL, "The label " + Cells.quote(name) + " is " + fault);
  }

  private static boolean isNumber(Row row, int cell) {
    return cell >= 0 && !row.isMissing(cell) && Math.abs(number(row, cell)) <= Limits.LARGEST;
  }

  private static double number(Row row, int cell) {
    Amount amount = row.isNumber(cell) ? null : amount(row.text(cell));
    return amount == null ? row.number(cell) : amount.value();
  }

  /**
   * Reads money, percentages, 1,5 and 1,200.50. A label is read without its column, so 1,200 and
   * 1.200 € are refused as ambiguous, and so is any other unit, which could as well name a class
   * such as 4WD.
   */
  private static @Nullable Amount amount(String written) {
    String text = FullWidth.narrow(written);
    double plain = Cells.parse(text);
    double bare = Double.isNaN(plain) ? WrittenNumber.alone(text) : plain;
    if (!Double.isNaN(bare)) {
      return new Amount(bare, "");
    }
    Amount amount = Amount.read(text, false);
    if (amount == null) {
      Amount withComma = Amount.read(text, true);
      return withComma != null && Amount.isCurrency(withComma.unit()) ? withComma : null;
    }
    boolean clear =
        amount.unit().equals("%")
            || (Amount.isCurrency(amount.unit()) && !THREE_AFTER_A_POINT.matcher(text).find());
    return clear ? amount : null;
  }
}
