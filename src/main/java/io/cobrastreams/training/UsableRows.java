package io.cobrastreams.training;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Sets aside the rows that a fit cannot use, and remembers why. */
final class UsableRows {
  /** A message quotes its cell, so a long file could have millions. */
  private static final int MOST_FAULTS = 10_000;

  private final TreeMap<String, Integer> faults = new TreeMap<>();
  private final Consumer<BadRecordException> refused;
  private int skipped;

  UsableRows() {
    this(fault -> {});
  }

  UsableRows(Consumer<BadRecordException> refused) {
    this.refused = refused;
  }

  /** Returns the rows for which a check throws no {@link BadRecordException}. */
  List<Row> passing(List<Row> rows, Consumer<Row> check) {
    List<Row> usable = new ArrayList<>();
    for (Row row : rows) {
      if (passes(row, check)) {
        usable.add(row);
      }
    }
    return usable;
  }

  boolean passes(Row row, Consumer<Row> check) {
    try {
      check.accept(row);
      return true;
    } catch (BadRecordException e) {
      String fault = String.valueOf(e.getMessage());
      if (faults.size() < MOST_FAULTS || faults.containsKey(fault)) {
        faults.merge(fault, 1, Integer::sum);
      }
      skipped++;
      refused.accept(e);
      return false;
    }
  }

  /** Returns a count that goes on from this one, and tells nobody. */
  UsableRows copy() {
    UsableRows copy = new UsableRows();
    copy.faults.putAll(faults);
    copy.skipped = skipped;
    return copy;
  }

  int skipped() {
    return skipped;
  }

  /** Counts the skipped rows and gives the commonest cause, if there are any. */
  Optional<String> note() {
    String count = skipped == 1 ? "1 row was skipped" : skipped + " rows were skipped";
    return faults.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(
            commonest ->
                count + (faults.size() == 1 ? ": " : ", for example: ") + commonest.getKey());
  }

  /** Fails, with the likeliest cause, if too few of some rows are usable. */
  void requireEnough(long usable, List<Row> rows, String label) {
    if (usable >= Trainer.MIN_ROWS) {
      return;
    }
    if (!rows.isEmpty() && rows.stream().allMatch(row -> row.indexOf(label) < 0)) {
      Set<String> names = new TreeSet<>();
      for (Row row : rows.subList(0, Math.min(rows.size(), 100))) {
        IntStream.range(0, row.size()).mapToObj(row::name).forEach(names::add);
      }
      throw new CobraException(
          "No row has the label "
              + Cells.quote(label)
              + Names.nearest(label, names)
                  .map(nearest -> ". Did you mean " + Cells.quote(nearest) + "?")
                  .orElse("."));
    }
    throw new CobraException(
        "A fit needs at least %s rows with a label, but there are %s. %s"
            .formatted(Trainer.MIN_ROWS, usable, note().orElse(""))
            .strip());
  }

  /** Tells whether a row with no label still counts as something that happened. */
  static boolean isActivity(TimeSpec timeline, Row row) {
    return timeline.keeping().activity() && !timeline.reading().isIn(row) && timeline.hasTime(row);
  }

  /** Tells whether that is all that the row is meant for, so that it is no fault. */
  static boolean isOnlyActivity(TimeSpec timeline, Row row) {
    return !timeline.keeping().by().isEmpty()
        && !timeline.reading().isSpelledIn(row)
        && isActivity(timeline, row);
  }
}
