package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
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
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file. One row group is in memory at a time, still compressed. */
final class ParquetRows implements RowSource, Closeable {
  private static final String PANDAS_INDEX = "__index_level_0__";
  private static final int HEAP_SHARES = 3;

  private final ParquetFileReader file;
  private final Notes notes;

  private @Nullable RecordReader<Map<String, @Nullable Object>> group;
  private long leftInGroup;
  private long count;

  ParquetRows(Path path, Notes notes) throws IOException {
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
                .getRecordReader(pages, new ParquetValues(schema()));
      }
      Map<String, @Nullable Object> values = group.read();
      leftInGroup--;
      return row(values);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      // The library allocates what a damaged header claims; that one allocation is all that failed.
      throw fault(e);
    }
  }

  private FileRow row(Map<String, @Nullable Object> values) {
    if (values.remove(PANDAS_INDEX) != null) {
      notes.add("Left out pandas' index, which has no name.");
    }
    count++;
    try {
      return FileRow.good("record", count, Row.of(values));
    } catch (BadRecordException e) {
      return FileRow.bad("record", count, e);
    }
  }

  private MessageType schema() {
    return file.getFileMetaData().getSchema();
  }

  private FileFault fault(Throwable failure) {
    String place = "record " + (count + 1);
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
