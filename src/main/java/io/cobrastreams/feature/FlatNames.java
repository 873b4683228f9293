package io.cobrastreams.feature;

/** The names that nested values take in a flat row. */
public final class FlatNames {
  /** The name of the record itself. */
  public static final String ROOT = "";

  private FlatNames() {}

  public static String field(String parent, String name) {
    return parent.isEmpty() ? name : Limits.checkNestedName(parent + "." + name);
  }

  public static String element(String parent, long index) {
    return Limits.checkNestedName(parent + "[" + index + "]");
  }
}
