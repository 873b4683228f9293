package io.cobrastreams.history;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** The features of some records, worked out beforehand. */
public final class FeatureTable implements FeatureSource {
  private final int width;
  private final Map<EntityTime, Line> lines = new HashMap<>();

  private record Line(double[] features, boolean hadLabels) {}

  public FeatureTable(int width) {
    this.width = width;
  }

  /** Notes what another source gives a record now. */
  public void add(EntityTime record, FeatureSource source) {
    double[] features = new double[width];
    lines.put(record, new Line(features, source.write(record, features, 0)));
  }

  @Override
  public boolean write(EntityTime record, double[] vector, int offset) {
    Line line = Objects.requireNonNull(lines.get(record), record.entity());
    System.arraycopy(line.features, 0, vector, offset, width);
    return line.hadLabels;
  }
}
