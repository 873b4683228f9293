package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a folder of Parquet files, as Spark, Hive and pandas write one. A subfolder named
 * {@code town=Lyon} gives that cell to the rows below it. One file is open at a time.
 */
final class ParquetFolder implements RowSource, Closeable {
  private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";
  // Only the logs of Delta Lake and Hudi say which of a table's files are current.
  private static final List<String> TABLE_LOGS = List.of("_delta_log", ".hoodie");
  private static final Pattern DIGITS = Pattern.compile("\\d++");
  private static final int LONGEST_NUMBER = 20;

  private final Path folder;
  private final Notes notes;
  private final Iterator<Path> files;
  private @Nullable ParquetRows open;

  ParquetFolder(Path folder, Notes notes) throws IOException {
    this.folder = folder;
    this.notes = notes;
    if (TABLE_LOGS.stream().map(folder::resolve).anyMatch(Files::exists)) {
      throw new FileFault(
          "This is a Delta Lake or Hudi table, whose files may hold old versions of its rows. Export it as plain Parquet.");
    }
    List<Path> parts = parts(folder);
    if (parts.isEmpty()) {
      throw new FileFault(
          "This is a folder with no Parquet files. Name a CSV, JSON, Avro, Parquet or xlsx file.");
    }
    files = parts.iterator();
  }

  /** Lists the files in the order of their names, with part.2 before part.10. */
  private static List<Path> parts(Path folder) throws IOException {
    SortedMap<String, Path> parts = new TreeMap<>();
    try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      Iterator<Path> found = all.filter(Files::isRegularFile).map(folder::relativize).iterator();
      while (found.hasNext()) {
        Path part = found.next();
        if (isData(part) && Files.size(folder.resolve(part)) > 0) {
          requireParquet(folder, part);
          String padded =
              DIGITS
                  .matcher(part.toString())
                  .replaceAll(number -> StringUtils.leftPad(number.group(), LONGEST_NUMBER, '0'));
          parts.put(padded + "\0" + part, part);
        }
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    return List.copyOf(parts.values());
  }

  /**
   * Writers keep their marks, checksums and unfinished work under names that begin with _ or a
   * point.
   */
  private static boolean isData(Path part) {
    return StreamSupport.stream(part.spliterator(), false)
        .map(Path::toString)
        .noneMatch(name -> name.startsWith(".") || (name.startsWith("_") && !name.contains("=")));
  }

  private static void requireParquet(Path folder, Path part) throws IOException {
    try (InputStream in = Files.newInputStream(folder.resolve(part))) {
      if (!new String(in.readNBytes(4), UTF_8).equals("PAR1")) {
        throw new FileFault(
            "This is a folder, which must hold only Parquet files, but %s is none. Name one file, or move that one away."
                .formatted(Cells.quote(part.toString())));
      }
    }
  }

  @Override
  public @Nullable FileRow next() throws IOException {
    FileRow row = open == null ? null : open.next();
    while (row == null && files.hasNext()) {
      close();
      Path part = files.next();
      try {
        open = new ParquetRows(folder.resolve(part), part + ", record", partition(part), notes);
      } catch (FileFault fault) {
        throw new FileFault(part.toString(), String.valueOf(fault.getMessage()));
      }
      row = open.next();
    }
    return row;
  }

  private static Map<String, @Nullable String> partition(Path part) {
    Map<String, @Nullable String> cells = new LinkedHashMap<>();
    for (int level = 0; level < part.getNameCount() - 1; level++) {
      String[] pair = part.getName(level).toString().split("=", 2);
      if (pair.length == 2) {
        cells.put(unescaped(pair[0]), pair[1].equals(NO_VALUE) ? null : unescaped(pair[1]));
      }
    }
    return cells;
  }

  private static String unescaped(String name) {
    try {
      return URLDecoder.decode(name.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException notEscaped) {
      return name;
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(open);
    open = null;
  }
}
