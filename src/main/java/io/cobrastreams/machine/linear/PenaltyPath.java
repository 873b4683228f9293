package io.cobrastreams.machine.linear;

/** A linear model's fits on one data set as its penalty falls. */
interface PenaltyPath {
  /** Fits with a penalty that is no greater than the last. */
  LinearMachine at(double penalty);
}
