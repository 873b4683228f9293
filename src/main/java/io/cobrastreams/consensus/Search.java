package io.cobrastreams.consensus;

/** One query, and the tally of the neighbors that it has found so far. */
final class Search {
  final double[] query;
  final double epsilon;

  /** How many machines may disagree on a neighbor. */
  final int dissent;

  long count;
  long valueSum;
  long errorSum;

  Search(double[] query, double epsilon, int quorum) {
    this.query = query;
    this.epsilon = epsilon + 0.0; // the vector scan reads signs, so -0.0 must be 0.0
    this.dissent = query.length - quorum;
  }
}
