package io.cobrastreams.machine.imported;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.feature.text.YesNo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A column that an imported model reads. */
public final class Input {

  private final String name;
  private final boolean category;
  private final List<String> levels;
  private final Map<String, Integer> codes = new HashMap<>();

  private Input(String name, boolean category, List<String> levels) {
    this.name = name;
    this.category = category;
    this.levels = List.copyOf(levels);
    for (int code = 0; code < levels.size(); code++) {
      codes.put(levels.get(code), code);
    }
    // Python's True and 1.0 reach us as true and 1.
    for (int code = 0; code < levels.size(); code++) {
      Row level = Row.builder().text(name, levels.get(code)).build();
      codes.putIfAbsent(Matching.EXACT.spelling(level, 0), code);
    }
  }

  static Input ofNumbers(String name) {
    return new Input(name, false, List.of());
  }

  /** Takes the levels in the order of their codes, if the file has them. */
  static Input ofLevels(String name, List<String> levels) {
    return new Input(name, true, levels);
  }

  public String name() {
    return name;
  }

  public boolean isCategory() {
    return category;
  }

  public List<String> levels() {
    return levels;
  }

  /** Returns a cell's number or its level's code, and NaN for a gap. The cell may be -1. */
  double value(Row row, int cell) {
    if (cell < 0) {
      return Double.NaN;
    }
    if (category) {
      return code(row, cell);
    }
    if (row.isMissing(cell) || row.isNumber(cell)) {
      return row.number(cell);
    }
    double truth = YesNo.read(row.text(cell));
    if (Double.isNaN(truth)) {
      throw new BadRecordException(
          BadRecordException.Reason.BAD_VALUE,
          "%s is %s, where the model needs a number."
              .formatted(Cells.quote(name), Cells.quote(row.text(cell))));
    }
    return truth;
  }

  /** A level such as "NA" is that level. One that the model does not know is a gap. */
  private double code(Row row, int cell) {
    Integer code = codes.get(row.text(cell));
    if (code == null && !row.isMissing(cell)) {
      code = codes.get(Matching.EXACT.spelling(row, cell));
    }
    return code == null ? Double.NaN : code;
  }
}
