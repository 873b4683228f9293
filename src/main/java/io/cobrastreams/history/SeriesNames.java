package io.cobrastreams.history;

import java.util.HexFormat;

/**
 * Names the series that stand beside the entities' labels, so that the same stores, sorts and
 * models hold them all. Each starts with a character that counts as a space, as no entity does.
 */
public final class SeriesNames {
  private static final char UNLABELLED = '\u001d';
  private static final char KEY = '\u001e';

  private SeriesNames() {}

  /** Returns the name of the labels under one value of a further key, given its hash. */
  public static String ofKey(long value) {
    return KEY + HexFormat.of().toHexDigits(value);
  }

  /** Returns the name of the rows with no label that go with some labels. */
  public static String unlabelled(String labels) {
    return UNLABELLED + labels;
  }

  /** Returns the name of the labels that a series goes with, in whose partition it lies. */
  public static String home(String name) {
    return isUnlabelled(name) ? name.substring(1) : name;
  }

  public static boolean isUnlabelled(String name) {
    return !name.isEmpty() && name.charAt(0) == UNLABELLED;
  }

  /** Tells whether a series repeats rows that an entity's has. */
  public static boolean isEcho(String name) {
    String home = home(name);
    return !home.isEmpty() && home.charAt(0) == KEY;
  }

  /** Tells whether a series is an entity's labels. */
  public static boolean isEntity(String name) {
    return !isUnlabelled(name) && !isEcho(name);
  }
}
