package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.ProgressLine;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.format.file.FileSettings;
import io.cobrastreams.format.file.KeyColumn;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.format.file.RowReader;
import io.cobrastreams.training.TrainingSettings;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that reads rows from a file. Few files need any of them. */
public final class FileOptions {
  public static final String FILE =
      "A CSV, JSON, Avro, Parquet or xlsx file, gzipped or not; - is standard input.";

  private enum Decimal {
    POINT,
    COMMA
  }

  private enum YesOrNo {
    YES,
    NO
  }

  private final Terminal terminal;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR|tab|space",
      description = "What separates the cells of a CSV file. Default: detected.")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark of a CSV file. Default: detected.")
  private @Nullable Decimal decimal;

  @Option(
      names = "--header",
      paramLabel = "yes|no",
      description = "Whether a CSV file names its columns. Default: detected.")
  private @Nullable YesOrNo header;

  @Option(
      names = "--encoding",
      paramLabel = "CHARSET",
      description = "The encoding of a text file, such as windows-1250. Default: detected.")
  private @Nullable String encoding;

  public FileOptions(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Opens a file, or standard input for {@code -}, to be read row by row. */
  public RowReader open(Path file) {
    FileSettings settings =
        new FileSettings(
            encoding == null ? null : charset(encoding),
            delimiter == null ? null : character(delimiter),
            decimal == null ? null : decimal == Decimal.COMMA ? ',' : '.',
            header == null ? null : header == YesOrNo.YES);
    return isStandardInput(file)
        ? RowReader.follow("standard input", terminal.in(), settings)
        : RowReader.open(file, settings);
  }

  /** Reads all of a file, and tells the user what was assumed or skipped. */
  public RowFile read(Path file, PrintWriter err) {
    return read(file, null, err);
  }

  /** Reads as {@link #read(Path, PrintWriter)} does, with the key of a file of change events. */
  private RowFile read(Path file, @Nullable KeyColumn key, PrintWriter err) {
    try (RowReader reader = open(file)) {
      RowFile rows = RowFile.read(reader, key);
      print(rows.notes(), err);
      return rows;
    }
  }

  /** Reads the rows for a fit. With a time column none is dropped, since each is history. */
  public RowFile readFor(TrainingSettings settings, Path file, @Nullable KeyColumn key) {
    if (settings.timeline().isEmpty()) {
      return read(file, key, terminal.err());
    }
    RowFile rows;
    try (RowReader reader = open(file);
        ProgressLine progress = terminal.progress("Reading")) {
      rows =
          RowFile.readAll(
              reader,
              key,
              temporaryFolder(),
              count -> progress.advanced("rows", (int) Math.min(count, Integer.MAX_VALUE), 0));
    }
    print(rows.notes(), terminal.err());
    return rows;
  }

  /** Returns where a long file's rows are kept and sorted. */
  public static Path temporaryFolder() {
    return Path.of(System.getProperty("java.io.tmpdir"));
  }

  public static boolean isStandardInput(Path file) {
    return file.toString().equals("-");
  }

  public static void print(List<String> notes, PrintWriter err) {
    notes.forEach(note -> err.println(Wording.printable(note)));
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new UsageException(
          "--encoding must be a charset such as utf-8 or windows-1250, but is "
              + Cells.quote(name)
              + ".");
    }
  }

  private static Character character(String name) {
    String text =
        switch (name) {
          case "tab", "\\t" -> "\t";
          case "space" -> " ";
          default -> name;
        };
    if (text.length() != 1 || "\"\r\n".contains(text)) {
      throw new UsageException(
          "--delimiter must be tab, space, or one character other than a quote, but is "
              + Cells.quote(name)
              + ".");
    }
    return text.charAt(0);
  }
}
