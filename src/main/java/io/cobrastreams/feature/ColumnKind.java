package io.cobrastreams.feature;

import java.util.Locale;

/** What a column holds. */
public enum ColumnKind {
  NUMBER,
  CATEGORY,
  TEXT,
  TIME;

  /** Returns the name that users know this kind by. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
