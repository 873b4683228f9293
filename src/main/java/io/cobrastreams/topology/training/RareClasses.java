package io.cobrastreams.topology.training;

import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.training.Task;
import io.cobrastreams.training.TrainingSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Spares the rows of rare classes when they grow too old for the sample. Each remembers how many
 * rows had been evicted by then, which tells a fit how rare its class really is.
 */
final class RareClasses {
  private static final int ENOUGH_ROWS = 100;

  /** Spared rows take at most one part in this many of the sample. */
  private static final int PARTS = 10;

  /** A class that has died out is forgotten once the sample has turned over this often. */
  private static final int LONGEST_REPRIEVE = 100;

  private final @Nullable Label label;
  private final boolean numbersAreClasses;
  private final Row.Builder builder = Row.builder();
  private final Map<String, Integer> counts = new HashMap<>();

  /** For each class, its spared rows from the oldest, with the evictions before each. */
  private final Map<String, TreeMap<Bytes, Long>> spared = new TreeMap<>();

  private int rowsWithAClass;

  /** Takes null to spare nothing. */
  private RareClasses(@Nullable Label label, boolean numbersAreClasses) {
    this.label = label;
    this.numbersAreClasses = numbersAreClasses;
  }

  static RareClasses none() {
    return new RareClasses(null, false);
  }

  static RareClasses of(TrainingSettings settings) {
    return settings.task() == Task.REGRESSION
        ? none()
        : new RareClasses(settings.reading(), settings.task() == Task.CLASSIFICATION);
  }

  /**
   * Returns, by a class's key, how many rows of the stream one of its rows stands for, if not 1.
   */
  static Map<String, Double> weights(List<TrainingRow> sample, List<Row> rows, Label column) {
    long evicted = sample.stream().mapToLong(TrainingRow::evictions).max().orElse(0);
    double window = (double) sample.stream().filter(row -> !row.spared()).count();

    Map<String, Double> weights = new HashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      if (sample.get(i).spared() && window > 0 && column.isSpelledIn(rows.get(i))) {
        double weight = window / (window + (double) (evicted - sample.get(i).evictions()));
        weights.merge(Classes.key(column.spellingIn(rows.get(i))), weight, Math::min);
      }
    }
    return weights;
  }

  void add(Bytes position, TrainingRow row) {
    String key = classOf(row);
    if (key != null) {
      rowsWithAClass++;
      counts.merge(key, 1, Integer::sum);
      if (row.spared()) {
        spared.computeIfAbsent(key, unused -> new TreeMap<>()).put(position, row.evictions());
      }
    }
  }

  void remove(Bytes position, TrainingRow row) {
    String key = classOf(row);
    if (key != null) {
      rowsWithAClass--;
      counts.computeIfPresent(key, (unused, count) -> count == 1 ? null : count - 1);
      spared.computeIfPresent(
          key,
          (unused, rows) -> {
            rows.remove(position);
            return rows.isEmpty() ? null : rows;
          });
    }
  }

  /** Tells whether a row's class has too few rows, in a full sample of this size, to lose one. */
  boolean isRare(TrainingRow row, int size) {
    return rowsWithAClass > 0
        && counts.getOrDefault(classOf(row), Integer.MAX_VALUE) <= floor(size);
  }

  /**
   * Tells whether a row that was spared is still of a class, as it may not be under new settings.
   */
  boolean keeps(TrainingRow row) {
    return classOf(row) != null;
  }

  /** Returns a spared row that its class no longer needs, or that has had its time. */
  Optional<Bytes> surplus(int size, long evictions) {
    return spared.entrySet().stream()
        .filter(
            each ->
                counts.getOrDefault(each.getKey(), 0) > floor(size)
                    || evictions - each.getValue().firstEntry().getValue()
                        > (long) LONGEST_REPRIEVE * size)
        .map(each -> each.getValue().firstKey())
        .findFirst();
  }

  /** Stray words among numbers are no classes. */
  private int floor(int size) {
    return 2 * rowsWithAClass <= size ? 0 : Math.min(ENOUGH_ROWS, size / PARTS / counts.size());
  }

  private @Nullable String classOf(TrainingRow stored) {
    if (label == null) {
      return null;
    }
    Row row = stored.row(builder);
    return (numbersAreClasses || !label.isIn(row)) && label.isSpelledIn(row)
        ? Classes.key(label.spellingIn(row))
        : null;
  }
}
