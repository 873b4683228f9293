package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.text.Encodings;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Head;
import io.cobrastreams.format.text.Notes;
import io.cobrastreams.format.text.TextReader;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of a CSV, JSON, Avro, Parquet or xlsx file one at a time. The content shows which
 * it is, not the name. A bad row keeps its place; a fault that hides the rest is a {@link
 * CobraException}.
 */
public final class RowReader implements AutoCloseable {
  private static final Pattern JSON_ARRAY = Pattern.compile("\\[\\s*+(?:[{\\[\\]]|$)");
  private static final Pattern JSON_OBJECT = Pattern.compile("^\\s*+(?:\\{|\"\\{\\s*+\\\\\")");
  private static final Pattern ARRAY_LINE = Pattern.compile("\\[\\s*+(?:\\{\\s*+\".*)?");
  private static final int LINES_TO_JUDGE = 20;
  private static final int CHARACTERS_TO_JUDGE = 1_000;

  private final String name;
  private final Deque<Closeable> resources = new ArrayDeque<>();
  private final Notes notes = new Notes();
  private final RowSource source;
  private UnaryOperator<Row> reading = UnaryOperator.identity();

  /** Reads {@code in}, which is the content of {@code plain} if that is not null. */
  private RowReader(
      String name, InputStream in, @Nullable Path plain, boolean pipe, FileSettings settings) {
    this.name = name;
    resources.push(in);
    try {
      source = recognize(pipe ? Head.ofPipe(in) : Head.ofFile(in), plain, settings);
    } catch (IOException e) {
      close();
      throw failure(name, e);
    }
  }

  private RowReader(Path folder) throws IOException {
    name = folder.toString();
    source = kept(new ParquetFolder(folder, notes));
  }

  /** Opens a file, a folder of Parquet files, or standard input if the path is {@code -}. */
  public static RowReader open(Path file, FileSettings settings) {
    if (file.toString().equals("-")) {
      return follow("standard input", System.in, settings);
    }
    if (!Files.exists(file)) {
      throw new CobraException("There is no file " + file + ". Check the path.");
    }
    try {
      if (Files.isDirectory(file)) {
        return new RowReader(file);
      }
      // Unlike a channel's stream, this one can tell how much a named pipe holds.
      InputStream in = new FileInputStream(file.toFile());
      boolean pipe = !Files.isRegularFile(file);
      return new RowReader(file.toString(), in, pipe ? null : file, pipe, settings);
    } catch (IOException e) {
      throw failure(file.toString(), e);
    }
  }

  /** Reads a stream, which messages call {@code name}. */
  public static RowReader open(String name, InputStream in, FileSettings settings) {
    return new RowReader(name, in, null, false, settings);
  }

  /** Reads a stream whose rows may come one by one. Its layout is judged from the first to come. */
  public static RowReader follow(String name, InputStream in, FileSettings settings) {
    return new RowReader(name, in, null, true, settings);
  }

  /** Returns what messages call the file. */
  public String name() {
    return name;
  }

  /** Passes every later row through a function, as a model of an older format needs. */
  public void readAs(UnaryOperator<Row> newReading) {
    reading = newReading;
  }

  /** Returns the next data row, or null at the end. */
  public @Nullable FileRow next() {
    FileRow next = nextOrDelete();
    for (; next != null && next.isDelete(); next = nextOrDelete()) {
      notes.countDelete();
    }
    return next;
  }

  /** Returns the next data row or delete event, or null at the end. */
  public @Nullable FileRow nextOrDelete() {
    try {
      FileRow next = source.next();
      return next == null ? null : next.map(reading);
    } catch (IOException e) {
      throw failure(name, e);
    }
  }

  /** Returns what was assumed or passed over so far, in sentences that name the file. */
  public List<String> notes() {
    return notes.list().stream().map(note -> name + ": " + note).toList();
  }

  @Override
  public void close() {
    resources.forEach(IOUtils::closeQuietly);
  }

  private <T extends Closeable> T kept(T resource) {
    resources.push(resource);
    return resource;
  }

  private RowSource recognize(Head first, @Nullable Path plain, FileSettings settings)
      throws IOException {
    boolean gzipped = first.startsWith(0x1f, 0x8b);
    Head head = gzipped ? Head.ofFile(kept(Inflation.gunzip(first.stream()))) : first;
    // The byte after the letters tells Parquet from a table whose first column is named PAR1.
    boolean parquet =
        head.startsWith('P', 'A', 'R', '1', 0x15) || head.startsWith('P', 'A', 'R', '1', 0x19);
    if (parquet || head.startsWith('P', 'K', 3, 4)) {
      Path file = kept(SeekableFile.of(gzipped ? null : plain, head.stream())).path();
      return parquet
          ? kept(new ParquetRows(file, "record", Map.of(), notes))
          : sheet(file, settings);
    }
    if (head.startsWith('O', 'b', 'j', 1)) {
      return new AvroFileRows(head.stream(), notes);
    }
    if (head.startsWith(0xd0, 0xcf, 0x11, 0xe0)) {
      throw new FileFault(
          "This is an old or encrypted spreadsheet. Save the table as xlsx or CSV.");
    }
    Charset charset = Encodings.detect(head, settings.encoding(), notes);
    String start =
        IOUtils.toString(
            new TextReader(new ByteArrayInputStream(head.bytes()), charset, new Notes()));
    if (isBinary(start)) {
      throw new FileFault("This is not a CSV, JSON, Avro, Parquet or xlsx file.");
    }
    Reader text = new TextReader(head.stream(), charset, notes);
    return recognizeText(head.isWhole() ? start : wholeLines(start), text, settings);
  }

  private RowSource sheet(Path file, FileSettings settings) throws IOException {
    SheetText sheet = kept(new SheetText(file, notes));
    Head head =
        Head.ofFile(new ReaderInputStream.Builder().setReader(sheet).setCharset(UTF_8).get());
    String start = new String(head.bytes(), UTF_8);
    return CsvRows.open(
        head.isWhole() ? start : wholeLines(start),
        new InputStreamReader(head.stream(), UTF_8),
        new FileSettings(UTF_8, ',', '.', settings.header()),
        sheet::earlierCells,
        notes);
  }

  private RowSource recognizeText(String start, Reader text, FileSettings settings)
      throws IOException {
    String content = start.stripLeading();
    List<String> lines =
        content.lines().filter(line -> !line.isBlank()).limit(LINES_TO_JUDGE).toList();
    boolean objectPerLine =
        2 * lines.stream().filter(JSON_OBJECT.asPredicate()).count() >= Math.max(1, lines.size());
    Optional<PandasRows.Orient> table =
        content.startsWith("{") ? PandasRows.orientOf(content) : Optional.empty();
    if (table.isPresent()) {
      return new PandasRows(text, table.get(), notes);
    }
    if (JSON_ARRAY.matcher(content).lookingAt()
        || (content.startsWith("{") && JsonDocumentRows.startsWithSpanningObject(content))) {
      return new JsonDocumentRows(text, notes);
    }
    if (objectPerLine || content.startsWith("{\"")) {
      return new JsonLineRows(text, notes);
    }
    if (lines.size() > 1 && ARRAY_LINE.matcher(lines.get(1)).matches()) {
      throw new FileFault("A line of text stands before the JSON array. Remove it.");
    }
    return CsvRows.open(start, text, settings, line -> Map.of(), notes);
  }

  /** Exports leave a stray control character now and then; binary files are full of them. */
  private static boolean isBinary(String text) {
    String start = text.substring(0, Math.min(text.length(), CHARACTERS_TO_JUDGE));
    long controls = start.chars().filter(c -> c < ' ' && !Character.isWhitespace(c)).count();
    return controls > 2 + start.length() / 20;
  }

  private static String wholeLines(String text) {
    int end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
    // A first line may outlast the head, and then its start is all there is to judge by.
    return text.substring(0, end + 1).isBlank() ? text : text.substring(0, end + 1);
  }

  private static CobraException failure(String name, IOException e) {
    if (e instanceof FileFault fault) {
      return new CobraException(fault.describe(name), e);
    }
    String cause = e instanceof EOFException ? "it is cut off" : e.getMessage();
    return new CobraException("Cannot read " + name + ": " + cause + ".", e);
  }
}
