package io.cobrastreams.feature;

import io.cobrastreams.feature.text.Terms;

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
}
