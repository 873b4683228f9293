package io.cobrastreams.feature;

/** The column that is predicted: how its cells are read, and what a miss costs. */
public record Label(String name) {
  /**
   * Returns a row's label.
   *
   * @throws BadRecordException if it has none, or one that is not a finite number
   */
  public double of(Row row) {
    int cell = row.indexOf(name);
    if (isUsable(row, cell)) {
      return row.number(cell);
    }
    String fault;
    if (cell < 0 || row.isMissing(cell)) {
      fault = "missing";
    } else {
      fault =
          Cells.quote(row.text(cell))
              + (row.isNumber(cell) ? ", over the limit of 1e50" : ", not a number");
    }
    throw new BadRecordException(
        BadRecordException.Reason.BAD_LABEL,
        "The label "
            + Cells.quote(name)
            + " is "
            + fault
            + "."
            + (cell >= 0 && LogicalValues.resemblesDecimal(row.text(cell))
                ? " " + LogicalValues.DECIMAL_ADVICE
                : ""));
  }

  /** Tells whether a row has a label that {@link #of} can read. */
  public boolean isIn(Row row) {
    return isUsable(row, row.indexOf(name));
  }

  /** Returns the loss of a prediction: its squared error. */
  public double loss(double prediction, double truth) {
    return (prediction - truth) * (prediction - truth);
  }

  private static boolean isUsable(Row row, int cell) {
    return cell >= 0 && Math.abs(row.number(cell)) <= FeatureSchema.LARGEST;
  }
}
