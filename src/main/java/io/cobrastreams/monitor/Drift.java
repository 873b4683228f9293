package io.cobrastreams.monitor;

import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Feature;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * How far one feature has moved from the training sample.
 *
 * @param shift the population stability index: below 0.1 is stable, above 0.25 is large
 * @param trained the share of the training rows in each bin, the last one holding the gaps
 * @param live the same for recent records
 */
record Drift(String feature, double shift, List<Double> trained, List<Double> live) {
  /** With fewer records the index is mostly noise. */
  static final int MIN_RECORDS = 100;

  private static final int MAX_FEATURES = 100;

  /** Returns the features that have moved most, in that order; none if records are too few. */
  static List<Drift> measure(List<Feature> features, int trainingRows, List<Row> records) {
    if (records.size() < MIN_RECORDS || trainingRows == 0) {
      return List.of();
    }
    int[][] counts = count(features, records);
    return IntStream.range(0, features.size())
        .mapToObj(f -> of(features.get(f), trainingRows, counts[f], records.size()))
        .sorted(Comparator.comparingDouble(Drift::shift).reversed())
        .limit(MAX_FEATURES)
        .toList();
  }

  private static int[][] count(List<Feature> features, List<Row> records) {
    Map<String, Integer> byKey = new HashMap<>();
    features.forEach(feature -> byKey.put(Names.key(feature.name()), byKey.size()));
    Map<String, Integer> byName = new HashMap<>();
    int[][] counts =
        features.stream().map(feature -> new int[feature.shares().size()]).toArray(int[][]::new);
    int[] cells = new int[features.size()];
    for (Row row : records) {
      Arrays.fill(cells, -1);
      for (int cell = 0; cell < row.size(); cell++) {
        int f = byName.computeIfAbsent(row.name(cell), n -> byKey.getOrDefault(Names.key(n), -1));
        if (f >= 0) {
          cells[f] = cell;
        }
      }
      for (int f = 0; f < cells.length; f++) {
        counts[f][features.get(f).bin(row, cells[f])]++;
      }
    }
    return counts;
  }

  private static Drift of(Feature feature, int trainingRows, int[] counts, int records) {
    List<Double> live = Arrays.stream(counts).mapToObj(count -> (double) count / records).toList();
    // Half a record in every bin keeps the logarithm finite.
    double floor = 0.5 / Math.min(trainingRows, records);
    double index = 0;
    int used = 0;
    for (int bin = 0; bin < counts.length; bin++) {
      double before = feature.shares().get(bin);
      double now = live.get(bin);
      index += (now - before) * Math.log((now + floor) / (before + floor));
      used += before + now > 0 ? 1 : 0;
    }
    // Two samples of one population still differ by this much on average: the index is then a
    // scaled chi-square. Left in, it would make every small model look drifted.
    double noise = (used - 1) * (1.0 / trainingRows + 1.0 / records);
    return new Drift(feature.name(), Math.max(0, index - noise), feature.shares(), live);
  }
}
