package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Row;
import java.util.Map;
import java.util.Set;

/**
 * What a sample holds of some classes beyond their share.
 *
 * @param weights by a class's key, how many rows of the stream one of its rows stands for, if not 1
 * @param rows by their identity. The others are a fair sample.
 */
public record Surplus(Map<String, Double> weights, Set<Row> rows) {
  public static final Surplus NONE = new Surplus(Map.of(), Set.of());

  public boolean has(Row row) {
    return !rows.isEmpty() && rows.contains(row);
  }
}
