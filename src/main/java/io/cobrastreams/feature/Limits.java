package io.cobrastreams.feature;

import io.cobrastreams.feature.BadRecordException.Reason;

/** How large a record may be, whatever carries it. */
public final class Limits {
  /** Larger numbers are cut to this size, so that their squares and products stay finite. */
  public static final double LARGEST = 1e50;

  /** The most bytes in a record, or in a line of a file. */
  public static final int RECORD_BYTES = 1 << 20;

  /** The most objects and arrays that may enclose a value. */
  public static final int DEPTH = 32;

  // Every element of an array repeats the array's name, so a long one would multiply a record.
  private static final int NESTED_NAME_LENGTH = 1_000;

  private Limits() {}

  /** Refuses a record of more than {@link #RECORD_BYTES}. */
  public static BadRecordException tooLong() {
    return new BadRecordException(Reason.TOO_LARGE, "The record is over the limit of 1 MiB.");
  }

  /** Refuses a record nested deeper than {@link #DEPTH}. */
  public static BadRecordException tooDeep() {
    return new BadRecordException(
        Reason.TOO_LARGE, "The record is nested past the depth limit of 32.");
  }

  /** Refuses an object or array at this depth, the record itself being at 1, if it is too deep. */
  public static void checkDepth(int depth) {
    if (depth > DEPTH) {
      throw tooDeep();
    }
  }

  static String checkNestedName(String name) {
    if (name.length() > NESTED_NAME_LENGTH) {
      throw new BadRecordException(
          Reason.TOO_LARGE, "A nested field's name is over the limit of 1,000 characters.");
    }
    return name;
  }
}
