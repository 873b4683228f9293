package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.json.DeclaredType;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file. One row group is in memory at a time, still compressed. */
final class ParquetRows implements RowSource, Closeable {
  private static final Pattern PANDAS_INDEX = Pattern.compile("__index_level_\\d++__");
  private static final int HEAP_SHARES = 3;

  private final ParquetFileReader file;
  private final String unit;
  private final Map<String, @Nullable String> partition;
  private final List<String> index;
  private final Notes notes;
  private final FileRecords records;
  private final JsonRows json = new JsonRows(Row.builder());

  private @Nullable RecordReader<Map<String, @Nullable Object>> group;
  private long leftInGroup;
  private long count;

  /**
   * Opens a file.
   *
   * @param unit what messages put before a row's number
   * @param partition the cells that the file's folders give to each of its rows
   */
  ParquetRows(Path path, String unit, Map<String, @Nullable String> partition, Notes notes)
      throws IOException {
    this.unit = unit;
    this.partition = partition;
    records = new FileRecords(notes);
    this.notes = notes;
    long size = Files.size(path);
    ParquetReadOptions options =
        ParquetReadOptions.builder(new PlainParquetConfiguration())
            .withCodecFactory(new ParquetPages(size))
            .usePageChecksumVerification(true)
            .build();
    try {
      file = ParquetFileReader.open(new LocalInputFile(path), options);
    } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError e) {
      throw new FileFault("The Parquet file is cut off, damaged or encrypted.");
    }
    try {
      checkSizes(size);
    } catch (FileFault | RuntimeException e) {
      file.close();
      throw e instanceof FileFault fault ? fault : fault(e);
    }
    index =
        schema().getFields().stream()
            .map(Type::getName)
            .filter(PANDAS_INDEX.asMatchPredicate())
            .toList();
    if (!index.isEmpty()) {
      notes.add("Left out pandas' index, which has no name.");
    }
  }

  private void checkSizes(long size) throws FileFault {
    if (schema().getColumns().size() > Row.MAX_CELLS) {
      throw new FileFault("The file is over the limit of 10,000 features.");
    }
    long values = 0;
    for (BlockMetaData rows : file.getRowGroups()) {
      if (rows.getCompressedSize() > Runtime.getRuntime().maxMemory() / HEAP_SHARES) {
        throw new FileFault(
            "A row group of the Parquet file is over the limit of a third of the heap. Write"
                + " smaller ones, or raise -Xmx in COBRA_JAVA_OPTS.");
      }
      // A run of equal values takes a few bytes, however long it is.
      for (ColumnChunkMetaData column : rows.getColumns()) {
        values = Math.addExact(values, Math.max(column.getValueCount(), rows.getRowCount()));
      }
    }
    Inflation.check(Math.max(values, file.getRecordCount()), size);
  }

  @Override
  public @Nullable FileRow next() throws IOException {
    for (Map<String, @Nullable Object> values = nextValues();
        values != null;
        values = nextValues()) {
      FileRow row = row(values);
      if (row != null) {
        return row;
      }
    }
    return null;
  }

  private @Nullable Map<String, @Nullable Object> nextValues() throws FileFault {
    try {
      while (group == null || leftInGroup <= 0) {
        PageReadStore pages = file.readNextRowGroup();
        if (pages == null) {
          return null;
        }
        leftInGroup = pages.getRowCount();
        group =
            new ColumnIOFactory()
                .getColumnIO(schema())
                .getRecordReader(pages, new ParquetValues(schema(), notes));
      }
      leftInGroup--;
      return group.read();
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      // The library allocates what a damaged header claims; that one allocation is all that failed.
      throw fault(e);
    }
  }

  private @Nullable FileRow row(Map<String, @Nullable Object> values) throws FileFault {
    partition.forEach(values::putIfAbsent);
    // Models of format 2 know nothing of envelopes here, and may have learned from a second index.
    Map<String, @Nullable Object> columns = index.isEmpty() ? values : new LinkedHashMap<>(values);
    index.forEach(columns::remove);
    return records.read(
        unit,
        ++count,
        changes -> {
          Row row = json.read(ParquetTrees.of(columns), DeclaredType.NONE, changes);
          return row == null ? null : row.withEarlier(() -> Row.of(values));
        });
  }

  private MessageType schema() {
    return file.getFileMetaData().getSchema();
  }

  private FileFault fault(Throwable failure) {
    String place = unit + " " + (count + 1);
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof FileFault || cause instanceof BadRecordException) {
        return new FileFault(place, String.valueOf(cause.getMessage()));
      }
    }
    return new FileFault(
        place,
        failure instanceof OutOfMemoryError
            ? "The Parquet file is damaged here, or needs more heap. Raise -Xmx in COBRA_JAVA_OPTS."
            : "The Parquet file is cut off or damaged here.");
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
