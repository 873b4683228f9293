package io.cobrastreams.history;

import java.time.Duration;
import java.util.Locale;

/** A period after which labels tend to repeat. Stored models hold these names. */
public enum Season {
  HOUR(Duration.ofHours(1), 7),
  DAY(Duration.ofDays(1), 7),
  WEEK(Duration.ofDays(7), 6),
  /** Of 52 weeks, so that the weekday stays. */
  YEAR(Duration.ofDays(364), 3);

  final long millis;

  /** How many earlier periods a record looks at. */
  final int looks;

  Season(Duration period, int looks) {
    this.millis = period.toMillis();
    this.looks = looks;
  }

  /** Returns the word for the period. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
