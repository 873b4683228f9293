package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Reading;
import java.io.Closeable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The readable rows of a file. If the heap is too small for them, they are a random sample; or,
 * from {@link #readAll}, they lie on disk until this is closed.
 *
 * @param name what messages call the file
 * @param places where each of {@code rows} stands, such as "line 12"
 * @param skipped the rows that could not be read
 * @param notes what the user should know, the first of the skipped rows included
 * @param spill what holds the rows, if they are on disk
 */
public record RowFile(
    String name,
    List<Row> rows,
    List<String> places,
    int skipped,
    List<String> notes,
    @Nullable Closeable spill)
    implements AutoCloseable {
  private static final int FAULTS_SHOWN = 5;

  // The rows get one share; a fit needs the others.
  private static final int HEAP_SHARES = 6;

  /** Beyond this, a backtest of every row takes long and tells no more than one of a sample. */
  private static final int MOST_IN_HEAP = 500_000;

  private static final int ROWS_BETWEEN_REPORTS = 1 << 14;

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
    return read(reader, key, new KeptRows(heapShare()), rows -> {});
  }

  /**
   * Reads to the end and drops no row, as a history needs. A long file goes to a temporary one.
   *
   * @param progress hears now and then how many rows have been read
   */
  public static RowFile readAll(
      RowReader reader, @Nullable KeyColumn key, Path folder, LongConsumer progress) {
    return readAll(reader, key, new AllRows(folder, heapShare(), MOST_IN_HEAP), progress);
  }

  static RowFile readAll(
      RowReader reader, @Nullable KeyColumn key, AllRows all, LongConsumer progress) {
    try {
      RowFile file = read(reader, key, all, progress);
      return new RowFile(
          file.name,
          file.rows,
          file.places,
          file.skipped,
          file.notes,
          all.isOnDisk() ? all::close : null);
    } catch (RuntimeException | Error e) {
      all.close();
      throw e;
    }
  }

  private static long heapShare() {
    return Runtime.getRuntime().maxMemory() / HEAP_SHARES;
  }

  private static RowFile read(
      RowReader reader, @Nullable KeyColumn key, RowTable kept, LongConsumer progress) {
    ChangeLog changes = new ChangeLog(kept, key);
    List<String> faults = new ArrayList<>();
    int skipped = 0;
    long read = 0;
    for (FileRow next = reader.nextOrDelete(); next != null; next = reader.nextOrDelete()) {
      if (++read % ROWS_BETWEEN_REPORTS == 0) {
        progress.accept(read);
      }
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
    return new RowFile(reader.name(), kept.rows(), kept.places(), skipped, notes, null)
        .withoutMargins();
  }

  /** Tells whether the rows lie on disk, so that each is decoded whenever it is asked for. */
  public boolean isOnDisk() {
    return spill != null;
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(spill);
  }

  private RowFile withoutMargins() {
    NavigableMap<Integer, String> margins = TableMargins.of(rows);
    List<String> told = new ArrayList<>(notes);
    margins.forEach(
        (index, what) ->
            told.add(name + ", " + places.get(index) + ": Left out, as it holds " + what + "."));
    int[] gone = margins.keySet().stream().mapToInt(Integer::intValue).toArray();
    return new RowFile(name, without(rows, gone), without(places, gone), skipped, told, spill);
  }

  private static <T> List<T> without(List<T> all, int[] ascending) {
    return new ListView<>(
        all.size() - ascending.length,
        index -> {
          int place = index;
          for (int gone : ascending) {
            place += gone <= place ? 1 : 0;
          }
          return all.get(place);
        });
  }

  /** Names the places of the first cells that are not of their column's kind, or are wild. */
  public List<String> strayCells(FeatureSchema schema) {
    return strayCells(schema, List.of());
  }

  /** Does the same, and names the rows that a fit set aside for their labels too. */
  public List<String> strayCells(FeatureSchema schema, List<Row> wildLabels) {
    Label label = new Label(schema.label());
    Predicate<Row> wild = among(wildLabels, label);
    boolean numbers =
        rows.stream()
                .mapToLong(row -> (label.isIn(row) ? 2 : 0) - (label.isSpelledIn(row) ? 1 : 0))
                .sum()
            >= 0;
    List<String> found = new ArrayList<>();
    for (int index = 0; index < rows.size() && found.size() < FAULTS_SHOWN; index++) {
      for (String fault : faults(rows.get(index), schema, wild, numbers)) {
        found.add(name + ", " + places.get(index) + ": " + fault);
      }
    }
    return found.stream().limit(FAULTS_SHOWN).toList();
  }

  /** A row from disk is a new object each time, so it is known by its cells. */
  private static Predicate<Row> among(List<Row> some, Label label) {
    Set<Double> labels = some.stream().map(label::of).collect(Collectors.toSet());
    Set<String> cells = some.stream().map(Row::toString).collect(Collectors.toSet());
    return row ->
        label.isIn(row) && labels.contains(label.of(row)) && cells.contains(row.toString());
  }

  private static List<String> faults(
      Row row, FeatureSchema schema, Predicate<Row> wildLabels, boolean labelsAreNumbers) {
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
    if (wildLabels.test(row)) {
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
