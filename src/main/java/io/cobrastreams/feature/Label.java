package io.cobrastreams.feature;

import org.jspecify.annotations.Nullable;

/**
 * The column that is predicted, and how its cells are read.
 *
 * @param classes null if the label is a number
 */
public record Label(String name, @Nullable Classes classes) {
  /** Makes a label of numbers. */
  public Label(String name) {
    this(name, null);
  }

  /**
   * Returns a row's label: its number, or the place of its class.
   *
   * @throws BadRecordException if it has none, or one that is no finite number or none of the
   *     classes
   */
  public double of(Row row) {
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
    return row.number(cell);
  }

  /** Tells whether a row has a label that {@link #of} can read. */
  public boolean isIn(Row row) {
    return classes == null
        ? isNumber(row, row.indexOf(name))
        : isSpelledIn(row) && classes.placeOf(spellingIn(row)) >= 0;
  }

  /**
   * Returns a row's label as the name of a class, whether or not it is a known one.
   *
   * @throws BadRecordException if it has none, or one that is too long for a name
   */
  public String spellingIn(Row row) {
    String spelling = Cells.canonical(row.text(cellIn(row)));
    if (spelling.length() > Classes.LONGEST_NAME) {
      throw bad(
          "%s, over the limit of %s characters for a class."
              .formatted(Cells.quote(spelling), Classes.LONGEST_NAME));
    }
    return spelling;
  }

  /** Tells whether a row has a label that {@link #spellingIn} can read. */
  public boolean isSpelledIn(Row row) {
    int cell = row.indexOf(name);
    return cell >= 0
        && !row.isMissing(cell)
        && Cells.canonical(row.text(cell)).length() <= Classes.LONGEST_NAME;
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
    return cell >= 0 && Math.abs(row.number(cell)) <= FeatureSchema.LARGEST;
  }
}
