package io.cobrastreams.format.text;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.text.CsvRecords.CsvRecord;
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
public record CsvHeader(List<String> names, long firstDataLine) {
  /** Finds the header under any title, or names the columns c1, c2, ... if there is none. */
  public static CsvHeader find(CsvSample sample, @Nullable Boolean stated, Notes notes)
      throws FileFault {
    CsvRecord top = sample.records.get(0);
    if (Math.max(top.filledWidth(), sample.width - 1) > Row.MAX_CELLS) {
      throw new FileFault("The file is over the limit of 10,000 features.");
    }
    CsvRecord firstFull = sample.fullRecords().get(0);
    CsvRecord header = Boolean.FALSE.equals(stated) ? null : likeliest(sample);
    if (header == null && Boolean.TRUE.equals(stated)) {
      header = firstFull;
    }
    long start = header != null ? header.line() : stated != null ? top.line() : firstFull.line();
    if (top.line() < start) {
      notes.add("Took what stands above line " + start + " for a title, and skipped it.");
    }
    if (header == null) {
      if (stated == null) {
        notes.add(
            "There is no header, so the columns are named c1 to c%s. If line %s is one, pass --header yes."
                .formatted(sample.width, start));
      }
      return new CsvHeader(
          IntStream.rangeClosed(1, sample.width).mapToObj(column -> "c" + column).toList(), start);
    }
    if (stated == null && hasNumber(header)) {
      notes.add(
          "Took line "
              + start
              + " for the header, though it holds numbers. If it is data, pass --header no.");
    }
    return new CsvHeader(namesIn(header), start + 1);
  }

  /** Of the records above the data, the first that names most columns is the header, as a rule. */
  private static @Nullable CsvRecord likeliest(CsvSample sample) {
    List<CsvRecord> leading = sample.aboveTheNumbers();
    boolean numbersFollow = sample.hasNumbers();
    CsvRecord best = null;
    for (int index = 0; index < leading.size(); index++) {
      CsvRecord cut = leading.get(index);
      int width = cut.cells().size();
      // One name will do for two columns: the other may be a row index.
      boolean namesMost = 2 * named(cut) > sample.width || (width == 2 && sample.width == 2);
      if (!namesMost) {
        continue;
      }
      if (best == null) {
        best = cut;
      } else if (!hasNumber(cut) && best.cells().size() < sample.width && width == sample.width) {
        best = cut;
      } else if (!hasNumber(cut) && numbersFollow) {
        // A title with commas may name as many columns, but then a blank line tends to follow it.
        boolean setOff =
            cut.line() > leading.get(index - 1).lastLine() + 1
                && cut.cells().stream().noneMatch(Cells::isGap);
        best = named(cut) + (setOff ? 1 : 0) > named(best) ? cut : best;
      }
    }
    return best;
  }

  private static long named(CsvRecord cut) {
    return cut.cells().stream().filter(cell -> !cell.isBlank()).count();
  }

  private static boolean hasNumber(CsvRecord cut) {
    return cut.cells().stream().anyMatch(LocalNumbers::isNumber);
  }

  private static List<String> namesIn(CsvRecord header) throws FileFault {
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
