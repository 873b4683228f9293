package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A training row that took part in a prediction.
 *
 * @param label the row's true label; for a class, its place in {@link Classification#classes}
 * @param distance the least epsilon at which a quorum of machines agrees on row and record
 * @param agreed the machines whose outputs for the two lie within the model's epsilon
 */
public record Neighbor(double label, double distance, List<String> agreed) {
  /** Lists a query's neighbors by a plain scan, since the index knows only their sums. */
  static Stream<Neighbor> closest(
      Matrix matrix, Rule rule, double[] outputs, List<String> names, int limit) {
    record NearRow(int row, double distance, double total) {}
    return IntStream.range(0, matrix.rows())
        .filter(row -> matrix.isNeighbor(row, outputs, rule.epsilon(), rule.quorum()))
        .mapToObj(
            row -> {
              double[] gaps = matrix.row(row);
              Arrays.setAll(gaps, m -> Math.abs(gaps[m] - outputs[m]));
              Arrays.sort(gaps);
              return new NearRow(row, gaps[rule.quorum() - 1], Arrays.stream(gaps).sum());
            })
        .sorted(Comparator.comparingDouble(NearRow::distance).thenComparing(NearRow::total))
        .limit(limit)
        .map(
            near ->
                new Neighbor(
                    matrix.labels()[near.row],
                    near.distance,
                    IntStream.range(0, outputs.length)
                        .filter(m -> matrix.agrees(m, near.row, outputs, rule.epsilon()))
                        .mapToObj(names::get)
                        .toList()));
  }
}
