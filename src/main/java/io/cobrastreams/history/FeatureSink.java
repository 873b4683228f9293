package io.cobrastreams.history;

/** Takes features one after another, so that one piece of code gives both names and values. */
interface FeatureSink {
  /** Takes a feature that could be a label: one that rises by c if all labels do. */
  void level(String name, double value);

  /** Takes one that is in the label's units, but stays as it is if all labels rise. */
  void difference(String name, double value);

  /** Takes any other feature. */
  void other(String name, double value);
}
