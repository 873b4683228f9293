package io.cobrastreams.format;

/** The names that nested values take in a flat row. */
final class FlatNames {
  /** The name of the record itself. */
  static final String ROOT = "";

  private FlatNames() {}

  static String field(String parent, String name) {
    return parent.isEmpty() ? name : Limits.checkNestedName(parent + "." + name);
  }

  static String element(String parent, long index) {
    return Limits.checkNestedName(parent + "[" + index + "]");
  }
}
