package io.cobrastreams.model;

import io.cobrastreams.feature.Cells;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;

/**
 * The levels at which a label's quantiles are wanted.
 *
 * @param levels rising, each between 0 and 1
 */
public record Quantiles(List<Double> levels) {
  public static final Quantiles NONE = new Quantiles(List.of());
  public static final int LIMIT = 99;

  /** Takes levels in any order. One out of range is an {@link IllegalArgumentException}. */
  public Quantiles {
    levels = levels.stream().sorted().distinct().toList();
    if (levels.size() > LIMIT) {
      throw new IllegalArgumentException(
          "quantiles has a limit of %s, but there are %s.".formatted(LIMIT, levels.size()));
    }
    for (double level : levels) {
      if (!(level > 0 && level < 1)) {
        throw new IllegalArgumentException(
            "quantiles must lie between 0 and 1, as 0.9 does, but one is "
                + Cells.spell(level)
                + ".");
      }
    }
  }

  /** Returns a level as records name it: 0.0001, and never 1.0E-4. */
  public static String name(double level) {
    return BigDecimal.valueOf(level).stripTrailingZeros().toPlainString();
  }

  public boolean isEmpty() {
    return levels.isEmpty();
  }

  /** Returns the value at each level. */
  public SortedMap<Double, Double> of(DoubleUnaryOperator distribution) {
    SortedMap<Double, Double> values = new TreeMap<>();
    levels.forEach(level -> values.put(level, distribution.applyAsDouble(level)));
    return Collections.unmodifiableSortedMap(values);
  }
}
