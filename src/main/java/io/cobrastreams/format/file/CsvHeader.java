package io.cobrastreams.format.file;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.CsvRecords.Cut;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table's column names, and where its data begins.
 *
 * @param names blank for a column that has none
 * @param firstDataLine lines before this one are a title or the header
 */
record CsvHeader(List<String> names, long firstDataLine) {
  private static final int LONGEST_TITLE = 50;

  /** Finds the header under any title, or names the columns c1, c2, ... if there is none. */
  static CsvHeader find(CsvSample sample, @Nullable Boolean stated, Notes notes) throws FileFault {
    List<Cut> records = sample.records;
    if (records.get(0).cells().size() > Row.MAX_CELLS
        && records.get(0).filledWidth() > Row.MAX_CELLS) {
      throw new FileFault("The file is over the limit of 10,000 features.");
    }
    int firstData = firstData(sample);
    Cut header =
        Boolean.FALSE.equals(stated)
            ? null
            : likeliest(records.subList(0, firstData), sample.width);
    if (header == null && Boolean.TRUE.equals(stated)) {
      header = records.get(Math.min(firstData, records.size() - 1));
    }
    Cut first = header != null ? header : firstOfWidth(records, sample.width);
    noteTitle(records.get(0), first, notes);
    if (header != null) {
      return new CsvHeader(namesIn(header), header.line() + 1);
    }
    if (stated == null) {
      notes.add(
          "There is no header, so the columns are named c1 to c%d. If line %d is one, pass --header yes."
              .formatted(sample.width, first.line()));
    }
    return new CsvHeader(
        IntStream.rangeClosed(1, sample.width).mapToObj(column -> "c" + column).toList(),
        first.line());
  }

  /** Returns the index of the first record that has numbers, and no word where numbers belong. */
  private static int firstData(CsvSample sample) {
    boolean[] numeric = numericColumns(sample);
    int searched = Math.min(sample.records.size(), LONGEST_TITLE);
    for (int index = 0; index < searched; index++) {
      List<String> cells = sample.records.get(index).cells();
      if (cells.size() == sample.width && isData(cells, numeric)) {
        return index;
      }
    }
    return searched;
  }

  private static boolean[] numericColumns(CsvSample sample) {
    int[] numbers = new int[sample.width];
    int[] words = new int[sample.width];
    sample.records.stream()
        .map(Cut::cells)
        .filter(cells -> cells.size() == sample.width)
        .limit(4 * LONGEST_TITLE)
        .forEach(
            cells -> {
              for (int column = 0; column < sample.width; column++) {
                numbers[column] += LocalNumbers.isNumber(cells.get(column)) ? 1 : 0;
                words[column] += isWord(cells.get(column)) ? 1 : 0;
              }
            });
    boolean[] numeric = new boolean[sample.width];
    for (int column = 0; column < sample.width; column++) {
      // A title and a header may both stand above a short column.
      numeric[column] = numbers[column] > 0 && numbers[column] + 2 >= words[column];
    }
    return numeric;
  }

  private static boolean isData(List<String> cells, boolean[] numeric) {
    boolean hasNumber = false;
    for (int column = 0; column < numeric.length; column++) {
      if (numeric[column] && isWord(cells.get(column))) {
        return false;
      }
      hasNumber |= LocalNumbers.isNumber(cells.get(column));
    }
    return hasNumber;
  }

  /** Of the records above the data, the header is the first that names the most columns. */
  private static @Nullable Cut likeliest(List<Cut> candidates, int width) {
    Cut best = null;
    long previousLine = 0;
    for (Cut cut : candidates) {
      long named = named(cut, width);
      // A title with a comma in it may name as many, but then a blank line tends to follow.
      boolean afterBlank =
          best != null
              && previousLine == best.line()
              && cut.line() > previousLine + 1
              && best.cells().stream().noneMatch(cell -> cell.contains("\n"))
              && cut.cells().stream().noneMatch(LocalNumbers::isNumber)
              && candidates.size() < LONGEST_TITLE;
      boolean enough =
          2 * named > width || (named > 0 && cut.cells().size() == width && width == 2);
      if (enough
          && (best == null
              || named > named(best, width)
              || (afterBlank && named == named(best, width)))) {
        best = cut;
      }
      previousLine = cut.line();
    }
    return best;
  }

  private static long named(Cut cut, int width) {
    return cut.cells().stream().limit(width).filter(cell -> !cell.isBlank()).count();
  }

  private static Cut firstOfWidth(List<Cut> records, int width) {
    return records.stream().filter(cut -> cut.cells().size() == width).findFirst().orElseThrow();
  }

  private static boolean isWord(String cell) {
    return !Cells.isGap(cell) && !LocalNumbers.isNumber(cell);
  }

  private static void noteTitle(Cut top, Cut first, Notes notes) {
    if (top.line() < first.line()) {
      notes.add(
          "Took what stands above line %d for a title, and skipped it.".formatted(first.line()));
    }
  }

  private static List<String> namesIn(Cut header) throws FileFault {
    List<String> names = header.cells().stream().map(String::strip).toList();
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!name.isEmpty() && !seen.add(name)) {
        throw new FileFault(
            "line " + header.line(),
            "The header names "
                + Cells.quote(name)
                + " twice. Rename one, or pass --header no if this line is data.");
      }
    }
    return names;
  }
}
