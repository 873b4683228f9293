package io.cobrastreams.consensus;

/** Finds the neighbors in one leaf of the index. All implementations give the same tally. */
interface Scan {
  /**
   * Rows in a leaf: a multiple of every vector length, so no scan has a tail, and the bits of a
   * long.
   */
  int LEAF_ROWS = 64;

  /**
   * Adds to a search the neighbors among the leaf's rows.
   *
   * @param outputs each machine's outputs, padded to whole leaves with infinity
   * @param from the leaf's first row
   */
  void leaf(double[][] outputs, long[] values, long[] errors, int from, Search search);
}
