package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Reading;
import io.cobrastreams.feature.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The readable rows of a file: all of them, or a random sample if the heap is too small.
 *
 * @param name what messages call the file
 * @param places where each of {@code rows} stands, such as "line 12"
 * @param skipped the rows that could not be read
 * @param notes what the user should know, the first of the skipped rows included
 */
public record RowFile(
    String name, List<Row> rows, List<String> places, int skipped, List<String> notes) {
  private static final int FAULTS_SHOWN = 5;

  // The rows get one share; a fit needs the others.
  private static final int HEAP_SHARES = 6;

  /** Reads a file, or standard input if the path is {@code -}, finding out what it holds. */
  public static RowFile read(Path file) {
    return read(file, FileSettings.DETECT);
  }

  /** Reads a file, or standard input if the path is {@code -}. */
  public static RowFile read(Path file, FileSettings settings) {
    try (RowReader reader = RowReader.open(file, settings)) {
      return read(reader);
    }
  }

  /** Reads to the end. A row past a limit, or no readable row, is a {@link CobraException}. */
  public static RowFile read(RowReader reader) {
    return read(reader, null);
  }

  /** Reads to the end, with the column by which change events update and delete rows. */
  public static RowFile read(RowReader reader, @Nullable KeyColumn key) {
    KeptRows kept = new KeptRows(Runtime.getRuntime().maxMemory() / HEAP_SHARES);
    ChangeLog changes = new ChangeLog(kept, key);
    List<String> faults = new ArrayList<>();
    int skipped = 0;
    for (FileRow next = reader.nextOrDelete(); next != null; next = reader.nextOrDelete()) {
      try {
        changes.play(next);
      } catch (BadRecordException e) {
        String fault = reader.name() + ", " + next.place() + ": " + e.getMessage();
        if (e.reason() == BadRecordException.Reason.TOO_LARGE) {
          throw new CobraException(fault, e);
        }
        if (skipped++ < FAULTS_SHOWN) {
          faults.add(fault);
        }
      }
    }
    if (kept.rows().isEmpty()) {
      throw new CobraException(
          faults.isEmpty()
              ? reader.name() + " has no data rows."
              : faults.get(0) + " No row could be read.");
    }
    List<String> notes = new ArrayList<>(reader.notes());
    changes.notes().forEach(note -> notes.add(reader.name() + ": " + note));
    faults.forEach(fault -> notes.add(fault + " Skipped."));
    if (skipped > FAULTS_SHOWN) {
      notes.add(reader.name() + ": Skipped " + skipped + " unreadable rows in all.");
    }
    if (kept.rows().size() < kept.offered()) {
      notes.add(
          String.format(
              Locale.ROOT,
              "%s: The heap holds only %,d of the %,d rows, so a random sample was read. To use all, raise -Xmx in COBRA_JAVA_OPTS.",
              reader.name(),
              kept.rows().size(),
              kept.offered()));
    }
    return new RowFile(reader.name(), kept.rows(), kept.places(), skipped, notes).withoutMargins();
  }

  private RowFile withoutMargins() {
    NavigableMap<Integer, String> margins = TableMargins.of(rows);
    List<String> told = new ArrayList<>(notes);
    margins.forEach(
        (index, what) ->
            told.add(name + ", " + places.get(index) + ": Left out, as it holds " + what + "."));
    int[] data =
        IntStream.range(0, rows.size()).filter(index -> !margins.containsKey(index)).toArray();
    return new RowFile(
        name,
        IntStream.of(data).mapToObj(rows::get).toList(),
        IntStream.of(data).mapToObj(places::get).toList(),
        skipped,
        told);
  }

  /** Names the places of the first cells that are not of their column's kind, or are wild. */
  public List<String> strayCells(FeatureSchema schema) {
    return strayCells(schema, List.of());
  }

  /** Does the same, and names the rows that a fit set aside for their labels too. */
  public List<String> strayCells(FeatureSchema schema, List<Row> wildLabels) {
    Set<Row> wild = Set.copyOf(wildLabels);
    Label label = new Label(schema.label());
    boolean numbers =
        2 * rows.stream().filter(label::isIn).count()
            >= rows.stream().filter(label::isSpelledIn).count();
    List<String> found = new ArrayList<>();
    for (int index = 0; index < rows.size() && found.size() < FAULTS_SHOWN; index++) {
      String place = name + ", " + places.get(index) + ": ";
      faults(rows.get(index), schema, wild, numbers).forEach(fault -> found.add(place + fault));
    }
    return found.stream().limit(FAULTS_SHOWN).toList();
  }

  private static List<String> faults(
      Row row, FeatureSchema schema, Set<Row> wildLabels, boolean labelsAreNumbers) {
    List<String> faults = new ArrayList<>();
    Reading[] readings;
    try {
      readings = schema.readings(row);
    } catch (BadRecordException skippedByTheFit) {
      return faults;
    }
    for (int f = 0; f < readings.length; f++) {
      int cell = schema.cell(row, f);
      if (readings[f] == Reading.WILD) {
        faults.add(describe(row, cell) + ", far from the rest of the column.");
      } else if (readings[f].isGap() && cell >= 0 && !row.isMissing(cell)) {
        faults.add(
            describe(row, cell)
                + ", but the rest of the column is "
                + schema.features().get(f).kind()
                + "s.");
      }
    }
    int label = row.indexOf(schema.label());
    if (wildLabels.contains(row)) {
      faults.add(describe(row, label) + ", far from the rest of the column.");
    } else if (labelsAreNumbers
        && label >= 0
        && !row.isMissing(label)
        && !new Label(schema.label()).isIn(row)) {
      faults.add(describe(row, label) + ", but the rest of the column is numbers.");
    }
    return faults;
  }

  private static String describe(Row row, int cell) {
    return Cells.quote(row.name(cell)) + " is " + Cells.quote(row.text(cell));
  }
}
