package io.cobrastreams.format.text;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.text.CsvRecords.CsvRecord;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file's first records, cut at one delimiter. The delimiter that makes the best table wins. */
public final class CsvSample {
  // A tie goes to the earlier one: text holds commas far more often than it holds tabs.
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',');
  private static final Pattern EXCEL_HINT = Pattern.compile("\"?sep=([^\"\\r\\n])\"?[\\r\\n]");
  private static final int RECORDS_TO_JUDGE = 200;
  private static final int LONGEST_TITLE = 100;
  private static final int RECORDS_TO_KEEP = 2_000;

  public final char delimiter;

  /** The records that are not blank. */
  public final List<CsvRecord> records = new ArrayList<>();

  /** The number of cells that most records have. */
  final int width;

  private CsvSample(String text, char delimiter, int limit) throws IOException {
    this.delimiter = delimiter;
    CsvRecords cuts = new CsvRecords(new StringReader(text), delimiter);
    for (CsvRecord cut = nextOrNone(cuts);
        cut != null && records.size() < limit;
        cut = nextOrNone(cuts)) {
      if (!cut.isBlank() && !(cut.line() == 1 && EXCEL_HINT.matcher(text).lookingAt())) {
        records.add(cut);
      }
    }
    width =
        records.stream()
            .collect(groupingBy(cut -> cut.cells().size(), counting()))
            .entrySet()
            .stream()
            .max(
                Map.Entry.<Integer, Long>comparingByValue()
                    .thenComparing(Map.Entry.comparingByKey()))
            .map(Map.Entry::getKey)
            .orElse(0);
  }

  /** Cuts {@code text} at the {@code stated} delimiter, or else at the likeliest. */
  public static CsvSample of(String text, @Nullable Character stated) throws IOException {
    return new CsvSample(text, stated != null ? stated : likeliest(text), RECORDS_TO_KEEP);
  }

  private static char likeliest(String text) throws IOException {
    Matcher hint = EXCEL_HINT.matcher(text);
    if (hint.lookingAt()) {
      return hint.group(1).charAt(0);
    }
    List<CsvSample> samples = new ArrayList<>();
    for (char delimiter : DELIMITERS) {
      samples.add(new CsvSample(text, delimiter, RECORDS_TO_JUDGE));
    }
    return samples.stream()
        .max(Comparator.comparingDouble(CsvSample::score).thenComparing(sample -> sample.width > 1))
        .orElseThrow()
        .delimiter;
  }

  /** Returns the records that have the usual width. */
  List<CsvRecord> fullRecords() {
    return records.stream().filter(cut -> cut.cells().size() == width).toList();
  }

  boolean hasNumbers() {
    return !numericColumns().isEmpty();
  }

  /** Returns the records before the first that has numbers, and no word where numbers belong. */
  List<CsvRecord> aboveTheNumbers() {
    List<Integer> numeric = numericColumns();
    return records.stream()
        .limit(LONGEST_TITLE)
        .takeWhile(cut -> !isData(cut.cells(), numeric))
        .toList();
  }

  private boolean isData(List<String> cells, List<Integer> numeric) {
    return cells.size() == width
        && numeric.stream().map(cells::get).anyMatch(LocalNumbers::isNumber)
        && numeric.stream().map(cells::get).noneMatch(CsvSample::isWord);
  }

  private List<Integer> numericColumns() {
    List<CsvRecord> rows = fullRecords().stream().limit(RECORDS_TO_JUDGE).toList();
    List<Integer> numeric = new ArrayList<>();
    for (int column = 0; column < width; column++) {
      int numbers = 0;
      int words = 0;
      for (CsvRecord row : rows) {
        numbers += LocalNumbers.isNumber(row.cells().get(column)) ? 1 : 0;
        words += isWord(row.cells().get(column)) ? 1 : 0;
      }
      // A title and a header may both stand above a short column.
      if (numbers > 0 && numbers + 2 >= words) {
        numeric.add(column);
      }
    }
    return numeric;
  }

  private static boolean isWord(String cell) {
    return !Cells.isGap(cell) && !LocalNumbers.isNumber(cell);
  }

  /** A sample may end inside a quoted cell. A true fault is reported when the file is read. */
  private static @Nullable CsvRecord nextOrNone(CsvRecords cuts) throws IOException {
    try {
      return cuts.next();
    } catch (FileFault cutShort) {
      return null;
    }
  }

  /** Adds the share of rows with the usual width to the share of their pieces that are numbers. */
  private double score() {
    List<CsvRecord> fitting = fullRecords();
    if (fitting.isEmpty() || width == 0) {
      return -1;
    }
    double evenness = (double) fitting.size() / records.size();
    List<CsvRecord> body = fitting.subList(fitting.size() > 1 ? 1 : 0, fitting.size());
    List<String> cells = body.stream().flatMap(cut -> cut.cells().stream()).toList();
    double numbers =
        (double) pieces(cells.stream().filter(cell -> !isWord(cell))) / pieces(cells.stream());
    if (width > 1) {
      return evenness + numbers;
    }
    // Any text is an even table of one column. That is believed only of numbers under one name.
    boolean oneName =
        DELIMITERS.stream().noneMatch(c -> fitting.get(0).cells().get(0).indexOf(c) >= 0);
    return numbers > 0.9 && oneName ? evenness + numbers : 0;
  }

  /**
   * Counts what any delimiter would cut cells into, so that a row has one total however it is cut.
   * By cells, {@code a;b;c;1,5} would be half numbers at the comma, and a quarter at the semicolon.
   */
  private static long pieces(Stream<String> cells) {
    return cells
        .mapToLong(cell -> 1 + cell.chars().filter(c -> DELIMITERS.contains((char) c)).count())
        .sum();
  }
}
