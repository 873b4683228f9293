package io.cobrastreams.machine;

/** A fitted regressor. It must be safe to call from many threads at once. */
@FunctionalInterface
public interface Machine {
  /** Predicts the label of a feature vector, which has no gaps and must be left as it is. */
  double predict(double[] features);
}
