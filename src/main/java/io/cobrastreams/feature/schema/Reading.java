package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.text.Terms;
import java.util.List;

/** What a feature made of a cell. */
public enum Reading {
  USUAL(""),
  GAP(""),
  /** A gap in training, and a reason to refuse a record. */
  UNREADABLE(""),
  WILD("which stood for a gap in the training rows"),
  FAR("far outside the training rows"),
  NO_UNIT("with no unit, and was taken to have the column's"),
  /** A level that was not seen in training, of a category in which that is a surprise. */
  UNSEEN("a category not seen in training"),
  /** The same where new levels came up in training too, so that the interval allows for them. */
  NOVEL("a category not seen in training"),
  CUT("of which only the first " + Wording.count(Terms.LONGEST, "character") + " were read");

  private final String remark;

  Reading(String remark) {
    this.remark = remark;
  }

  /** Returns the end of a warning that starts with the cell; empty if the cell needs none. */
  String remark() {
    return remark;
  }

  /** Tells whether the cell gave no value. */
  public boolean isGap() {
    return this == GAP || this == WILD || this == UNREADABLE;
  }

  /** Tells whether the machines were given a stand-in. */
  public boolean isImputed() {
    return isGap() || this == UNSEEN;
  }

  /** Tells what a cell is that holds nothing of its column's kind. It may be -1. */
  static Reading lacking(Row row, int cell, List<String> gapWords) {
    boolean gap =
        cell < 0
            || row.isMissing(cell)
            || (!row.isNumber(cell) && gapWords.contains(Matching.EXACT.spelling(row, cell)));
    return gap ? Reading.GAP : Reading.UNREADABLE;
  }
}
