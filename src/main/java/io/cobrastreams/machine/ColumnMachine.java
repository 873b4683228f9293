package io.cobrastreams.machine;

/** A machine whose output the record already carries, at this place in its vector. */
public record ColumnMachine(int column) implements Machine {
  @Override
  public double predict(double[] features) {
    return features[column];
  }
}
