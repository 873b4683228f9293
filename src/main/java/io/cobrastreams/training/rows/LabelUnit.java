package io.cobrastreams.training.rows;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Keeps a fit from reading dollars and euros, or 30% and 0.3, as one label.
 *
 * @param usual the commonest currency or percent sign; empty if the labels are bare numbers
 */
public record LabelUnit(Label label, String usual) {
  private static final String PERCENT = "%";

  public static LabelUnit of(Label label, List<Row> rows) {
    Map<String, Integer> counts = new TreeMap<>();
    rows.stream()
        .filter(label::isIn)
        .forEach(row -> counts.merge(label.unitIn(row), 1, Integer::sum));
    // A bare number is in the currency of the others, but it is no percentage.
    if (counts.size() > 1 && !counts.containsKey(PERCENT)) {
      counts.remove("");
    }
    return new LabelUnit(
        label,
        counts.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(""));
  }

  /** Refuses a row whose label is in another unit. */
  public void check(Row row) {
    String unit = label.unitIn(row);
    if (!unit.equals(usual) && (!unit.isEmpty() || usual.equals(PERCENT))) {
      throw new BadRecordException(
          BadRecordException.Reason.BAD_LABEL,
          "The label %s is %s, but most rows have it %s."
              .formatted(
                  Cells.quote(label.name()),
                  Cells.quote(label.spellingIn(row)),
                  usual.isEmpty() ? "with no unit" : "in " + usual));
    }
  }
}
