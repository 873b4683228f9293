package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.ColumnKind;

/** Decides the kind of each column. */
final class ColumnKinds {
  private static final int STRAYS_IN_A_MIX = 32;

  private final Findings found;
  private final NumberColumns numbers;
  private final TimeColumns times;
  private final LevelColumns levels;

  ColumnKinds(Findings found) {
    this.found = found;
    numbers = new NumberColumns(found);
    times = new TimeColumns(found);
    levels = new LevelColumns(found);
  }

  void addCarried(ColumnProfile column) {
    numbers.addCarried(column);
  }

  void addEntity(ColumnProfile column) {
    levels.addEntity(column);
  }

  /** Adds a column of the kind that the user gave. */
  void add(ColumnProfile column, ColumnKind kind) {
    switch (kind) {
      case NUMBER -> addOrderedNumbers(column);
      case CATEGORY -> levels.addCategory(column);
      case TEXT -> levels.addText(column);
      case TIME -> times.add(column, true);
    }
  }

  /** Adds a column of the kind that it looks like, or leaves it out. */
  void add(ColumnProfile column) {
    if (found.rules.plain()) {
      addPlainly(column);
    } else if (column.wordCount() > 0 && LevelColumns.holdsYesOrNo(column)) {
      levels.addCategory(column);
    } else if (times.holdsDates(column)) {
      times.add(column, false);
    } else if (!mayHoldAmounts(column) || !numbers.addAmounts(column, false)) {
      addBare(column);
    }
  }

  private void addBare(ColumnProfile column) {
    if (!column.isNumeric()) {
      levels.add(column);
    } else if (isIndex(column)) {
      found.leftOut.put(column.name(), "it numbers the rows. If it says more, give its --type");
    } else if (isCodes(column)) {
      levels.add(column);
    } else if (times.holdsStamps(column)) {
      times.add(column, false);
    } else {
      addNumeric(column);
    }
  }

  private void addPlainly(ColumnProfile column) {
    if (column.isNumeric()) {
      addNumeric(column);
    } else if (times.holdsDates(column)) {
      found.leftOut.put(column.name(), "it holds dates or times");
    } else {
      levels.add(column);
    }
  }

  private void addNumeric(ColumnProfile column) {
    int strays = Findings.beyondGapWords(column.words());
    // In a column of 1 or nothing, the median would fill every gap with 1.
    boolean flag =
        column.wordCount() == 0
            && 20L * (found.rows - column.size()) >= found.rows
            && column.distinctNumbers() == 1;
    if (strays > STRAYS_IN_A_MIX && 10L * strays > column.size()) {
      // Scoring would refuse as large a share of the records.
      found.leftOut.put(column.name(), "it mixes numbers with free text or ids");
    } else if (flag) {
      levels.addCategory(column);
    } else {
      numbers.addNumbers(column);
    }
  }

  private void addOrderedNumbers(ColumnProfile column) {
    if (numbers.addAmounts(column, true)) {
      return;
    }
    if (column.numbers().length == 0) {
      throw new CobraException(
          "--type makes " + column.quoted() + " a number, but no cell of it is one.");
    }
    numbers.addNumbers(column);
  }

  /** The name must say so, as a column that counts up may as well be the day or the dose. */
  private static boolean isIndex(ColumnProfile column) {
    return ColumnNames.suggestsIndex(column.name())
        && column.holdsIntegers()
        && 2L * column.distinctNumbers() > column.size();
  }

  /** One "1,500" among codes must not make numbers of them all. */
  private static boolean mayHoldAmounts(ColumnProfile column) {
    return !ColumnNames.suggestsCode(column.name()) && !(column.isNumeric() && column.holdsCodes());
  }

  private static boolean isCodes(ColumnProfile column) {
    return column.holdsCodes()
        || (ColumnNames.suggestsCode(column.name())
            && column.holdsIntegers()
            && column.distinctNumbers() > 2);
  }
}
