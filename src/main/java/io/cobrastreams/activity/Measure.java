package io.cobrastreams.activity;

/**
 * What a {@link Signal} measures of its key. Stored models name these and were fitted on them, so
 * once released they must never change. In the wording, 1 is what it is about, 2 its span as a
 * count, 3 as a time, 4 what it counts of labels, and 5 its span in labels.
 */
public enum Measure {
  RECORDS("records in the last %3$s"),
  SINCE("time since its record %2$s back"),
  GAP_BEFORE("gap between its last two records"),
  SUM("sum of %1$s in the last %3$s"),
  CHANGE("change of %1$s since its last record"),
  CHANGE_IN_DELAY("change of %1$s since its last label"),
  LEVEL("level of %1$s over about %2$s records"),
  OFF_LEVEL("%1$s against its level over about %2$s records"),
  TREND("trend of %1$s"),
  RATIO("%1$s as a multiple of its usual"),
  DEVIATION("%1$s in deviations from its usual"),
  MEETINGS("records with this %1$s"),
  SINCE_MEETING("time since it was last with this %1$s"),
  PARTNER_RATE("%4$s with this %1$s"),
  LABELS("number of labels"),
  RATE("%4$s over about %5$s"),
  RECENT_RATE("%4$s in its last known %3$s"),
  SINCE_CLASS("time since its last %1$s");

  final String wording;

  Measure(String wording) {
    this.wording = wording;
  }

  /** Tells whether this is about a column of numbers. */
  boolean isOfColumn() {
    return compareTo(SUM) >= 0 && compareTo(DEVIATION) <= 0;
  }

  /** Tells whether this is about another key. */
  boolean isOfPartner() {
    return compareTo(MEETINGS) >= 0 && compareTo(PARTNER_RATE) <= 0;
  }

  /** Tells whether this reads records whose labels may not be known. */
  public boolean readsRecords() {
    return compareTo(PARTNER_RATE) < 0 && this != CHANGE_IN_DELAY;
  }
}
