package io.cobrastreams.format.text;

import io.cobrastreams.feature.Limits;
import io.cobrastreams.format.text.Lines.TextLine;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Splits delimited text into records of cells, each with its line, in bounded memory. */
public final class CsvRecords {
  /** The cells of a record, or none if it is {@code tooLong}, and the lines that it spans. */
  public record CsvRecord(long line, long lastLine, List<String> cells, boolean tooLong) {
    public boolean isBlank() {
      return !tooLong && filledWidth() == 0;
    }

    /** Counts the cells up to the last that is not blank. */
    public int filledWidth() {
      int width = cells.size();
      while (width > 0 && cells.get(width - 1).isBlank()) {
        width--;
      }
      return width;
    }
  }

  private final Feed feed;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;

  public CsvRecords(Reader text, char delimiter) throws IOException {
    feed = new Feed(new Lines(text));
    parser =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(delimiter)
            .setIgnoreSurroundingSpaces(delimiter != ' ')
            .setTrailingData(true)
            .get()
            .parse(feed);
    records = parser.iterator();
  }

  /** Returns the next record, or null at the end. */
  public @Nullable CsvRecord next() throws IOException {
    long line = parser.getCurrentLineNumber() + 1;
    feed.startRecord(line);
    try {
      if (!records.hasNext()) {
        return null;
      }
      List<String> cells = List.of(records.next().values());
      boolean tooLong = false;
      while (!feed.tooLong.isEmpty() && feed.tooLong.element() <= parser.getCurrentLineNumber()) {
        feed.tooLong.remove();
        tooLong = true;
      }
      return new CsvRecord(
          line, parser.getCurrentLineNumber(), tooLong ? List.of() : cells, tooLong);
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw new FileFault("line " + line, "A quote opens a cell and is never closed.");
      }
      throw e.getCause();
    }
  }

  /** Hands the parser one line at a time, so that a record's size is known as it grows. */
  private static final class Feed extends Reader {
    private final Lines lines;
    private final Queue<Long> tooLong = new ArrayDeque<>();
    private String text = "";
    private int at;
    private long recordLine;
    private long recordBytes;

    Feed(Lines lines) {
      this.lines = lines;
    }

    void startRecord(long line) {
      recordLine = line;
      recordBytes = 0;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
      if (at == text.length() && !advance()) {
        return -1;
      }
      int count = Math.min(length, text.length() - at);
      text.getChars(at, at + count, target, offset);
      at += count;
      return count;
    }

    private boolean advance() throws IOException {
      TextLine line = lines.next();
      if (line == null) {
        return false;
      }
      if (line.tooLong()) {
        tooLong.add(line.number());
        text = "\r\n";
      } else {
        text = line.text();
      }
      recordBytes += (line.tooLong() ? 0 : line.bytes()) + (line.number() > recordLine ? 1 : 0);
      if (recordBytes > Limits.RECORD_BYTES) {
        throw new FileFault(
            "line " + recordLine, "The row is over the limit of 1 MiB. Is a quote left open?");
      }
      at = 0;
      return true;
    }

    @Override
    public void close() {}
  }
}
