package io.cobrastreams.consensus;

/** The scan for a JVM without the Vector API. */
final class ScalarScan implements Scan {
  @Override
  public void leaf(double[][] outputs, long[] values, long[] errors, int from, Search search) {
    for (int row = from; row < from + LEAF_ROWS; row++) {
      int misses = 0;
      for (int machine = 0; machine < outputs.length; machine++) {
        misses += Math.abs(outputs[machine][row] - search.query[machine]) > search.epsilon ? 1 : 0;
      }
      if (misses <= search.dissent) {
        search.count++;
        search.valueSum += values[row];
        search.errorSum += errors[row];
      }
    }
  }
}
