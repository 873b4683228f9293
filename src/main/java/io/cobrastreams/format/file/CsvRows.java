package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.format.text.CsvHeader;
import io.cobrastreams.format.text.CsvRecords;
import io.cobrastreams.format.text.CsvRecords.CsvRecord;
import io.cobrastreams.format.text.CsvSample;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.LocalNumbers;
import io.cobrastreams.format.text.Notes;
import io.cobrastreams.format.wire.ChangeEvents;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of a delimited text file, whose layout is judged from its first lines. */
final class CsvRows implements RowSource {
  /**
   * Gives by column the cells of a line that models of format 2 read otherwise. Lines only rise.
   */
  interface EarlierCells {
    Map<Integer, String> at(long line);
  }

  private final CsvRecords records;
  private final CsvHeader header;
  private final int namedWidth;
  private final LocalNumbers numbers;
  private final Notes notes;
  private final FileRecords rows;
  private final EarlierCells earlierCells;
  private final Map<Integer, String> earlierNames;
  private final Row.Builder builder = Row.builder();

  private CsvRows(
      Reader text, CsvSample sample, FileSettings settings, EarlierCells earlierCells, Notes notes)
      throws IOException {
    this.earlierCells = earlierCells;
    rows = new FileRecords(notes);
    this.notes = notes;
    records = new CsvRecords(text, sample.delimiter);
    header = CsvHeader.find(sample, settings.header(), notes);
    earlierNames = earlierCells.at(header.firstDataLine() - 1);
    namedWidth = new CsvRecord(0, 0, header.names(), false).filledWidth();
    numbers = new LocalNumbers(header.names().size(), sample.delimiter, settings.decimal(), notes);
    sample.records.stream()
        .filter(cut -> cut.line() >= header.firstDataLine())
        .forEach(cut -> numbers.observe(cut.cells()));
  }

  /** Reads {@code text}, of which {@code head} is the first whole lines. */
  static RowSource open(
      String head, Reader text, FileSettings settings, EarlierCells earlierCells, Notes notes)
      throws IOException {
    CsvSample sample = CsvSample.of(head, settings.delimiter());
    if (sample.records.isEmpty()) {
      // The head may have ended inside the first row: let the true fault come out.
      CsvRecords records = new CsvRecords(text, sample.delimiter);
      for (CsvRecord cut = records.next(); cut != null; cut = records.next()) {
        if (cut.tooLong() || (!cut.isBlank() && !cut.cells().get(0).startsWith("sep="))) {
          throw new FileFault("line " + cut.line(), "The table must begin within the first 2 MiB.");
        }
      }
      return () -> null;
    }
    if (sample.records.get(0).tooLong()) {
      throw new FileFault(
          "line " + sample.records.get(0).line(), "The line is over the limit of 1 MiB.");
    }
    return new CsvRows(text, sample, settings, earlierCells, notes);
  }

  @Override
  public @Nullable FileRow next() throws IOException {
    for (CsvRecord cut = records.next(); cut != null; cut = records.next()) {
      if (cut.line() < header.firstDataLine() || cut.isBlank()) {
        continue;
      }
      if (repeatsHeader(cut.cells())) {
        notes.add("Skipped lines that repeat the header.");
        continue;
      }
      return read(cut);
    }
    return null;
  }

  private @Nullable FileRow read(CsvRecord cut) throws FileFault {
    return rows.read(
        "line",
        cut.line(),
        changes -> {
          Row cells = toRow(cut);
          Row row = ChangeEvents.applyMarks(cells, changes);
          Map<Integer, String> earlier = earlierCells.at(cut.line());
          return row == null || (earlier.isEmpty() && earlierNames.isEmpty())
              ? row
              : row.withEarlier(() -> replaced(cells, earlier));
        });
  }

  private Row replaced(Row cells, Map<Integer, String> byColumn) {
    Row.Builder row = Row.builder();
    for (int column = 0, cell = 0; cell < cells.size(); column++) {
      if (!header.names().get(column).isEmpty()) {
        row.text(
            earlierNames.getOrDefault(column, cells.name(cell)).strip(),
            byColumn.getOrDefault(column, cells.text(cell)));
        cell++;
      }
    }
    return row.build();
  }

  private boolean repeatsHeader(List<String> cells) {
    return cells.equals(header.names()) && !cells.stream().allMatch(LocalNumbers::isNumber);
  }

  private Row toRow(CsvRecord cut) throws FileFault {
    if (cut.tooLong()) {
      throw Limits.tooLong();
    }
    List<String> names = header.names();
    List<String> cells = cut.cells();
    if (cells.size() < namedWidth || cut.filledWidth() > names.size()) {
      throw new BadRecordException(
          Reason.UNREADABLE,
          "The row has %s, but the table has %d columns."
              .formatted(Wording.count(cells.size(), "cell"), namedWidth));
    }
    builder.clear();
    for (int column = 0; column < Math.min(names.size(), cells.size()); column++) {
      String name = names.get(column);
      String cell = cells.get(column);
      if (!name.isEmpty()) {
        builder.text(name, plain(cut, column));
      } else if (!cell.isBlank()) {
        notes.add("Left out column " + (column + 1) + ", which has no name.");
      }
    }
    return builder.build();
  }

  private String plain(CsvRecord cut, int column) throws FileFault {
    String cell = cut.cells().get(column);
    String plain = numbers.rewrite(column, cell);
    if (plain == null) {
      throw new FileFault(
          "line " + cut.line(),
          "%s is %s, and nothing shows whether its comma marks decimals or thousands. Pass --decimal comma or --decimal point."
              .formatted(Cells.quote(header.names().get(column)), Cells.quote(cell)));
    }
    return plain;
  }
}
