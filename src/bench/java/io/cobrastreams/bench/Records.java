package io.cobrastreams.bench;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.machine.Dataset;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageEncoder;

/**
 * An endless supply of feature records that all differ, so that no cache can help: each is a
 * training row with every feature moved by about 2%.
 */
public final class Records {
  /** How a record is written: as a flat JSON object, or as an Avro record of a user's own. */
  public enum Format {
    JSON("JSON"),
    AVRO("Avro");

    final String title;

    Format(String title) {
      this.title = title;
    }
  }

  private final List<Row> rows;
  private final Schema schema;
  private final BinaryMessageEncoder<GenericRecord> avro;
  private final Row.Builder builder = Row.builder();
  private final SplittableRandom random;

  /** Starts from a file of numeric rows whose last column is the label. */
  public Records(Path file, long seed) {
    rows = read(file);
    random = new SplittableRandom(seed);
    SchemaBuilder.FieldAssembler<Schema> fields = SchemaBuilder.record("Features").fields();
    for (int cell = 0; cell < rows.get(0).size() - 1; cell++) {
      fields.requiredDouble(rows.get(0).name(cell));
    }
    schema = fields.endRecord();
    avro = new BinaryMessageEncoder<>(GenericData.get(), schema);
  }

  /** Reads numeric rows, and gives their columns names that Avro allows. */
  public static List<Row> read(Path file) {
    List<Row> given = RowFile.read(file).rows();
    List<String> names = new ArrayList<>();
    for (int cell = 0; cell < given.get(0).size(); cell++) {
      names.add(given.get(0).name(cell).strip().replaceAll("\\W+|^(?=\\d)", "_"));
    }
    List<Row> rows = new ArrayList<>();
    Row.Builder renamed = Row.builder();
    for (Row row : given) {
      for (int cell = 0; cell < names.size(); cell++) {
        if (!row.isNumber(cell)) {
          throw new IllegalArgumentException(file + " must hold only numbers, but has " + row);
        }
        renamed.number(names.get(cell), row.number(cell));
      }
      rows.add(renamed.build());
    }
    return rows;
  }

  /** Returns a new record, its numbers given to four decimals. */
  public Row next() {
    Row from = rows.get(random.nextInt(rows.size()));
    for (int cell = 0; cell < from.size() - 1; cell++) {
      double moved = from.number(cell) * (1 + 0.02 * random.nextGaussian());
      builder.number(from.name(cell), Math.rint(1e4 * moved) / 1e4);
    }
    return builder.build();
  }

  /** Returns a new record's numbers. */
  public double[] nextVector() {
    Row row = next();
    return IntStream.range(0, row.size()).mapToDouble(row::number).toArray();
  }

  /** Returns numeric rows, the label last, as machines take them. */
  public static Dataset dataset(List<Row> rows) {
    int label = rows.get(0).size() - 1;
    return Dataset.ofRows(
        rows.stream()
            .map(row -> IntStream.range(0, label).mapToDouble(row::number).toArray())
            .toArray(double[][]::new),
        rows.stream().mapToDouble(row -> row.number(label)).toArray());
  }

  /** Returns a new record's bytes. */
  public byte[] next(Format format) {
    Row row = next();
    if (format == Format.JSON) {
      return RowEncoder.json(row);
    }
    GenericRecord record = new GenericData.Record(schema);
    for (int cell = 0; cell < row.size(); cell++) {
      record.put(cell, row.number(cell));
    }
    try {
      return avro.encode(record).array();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Schema schema() {
    return schema;
  }

  /** Writes the Avro records' schema into a new folder, and returns the folder. */
  public Path schemaFolder(Path parent) throws IOException {
    Path folder = Files.createTempDirectory(parent, "schemas");
    Files.writeString(folder.resolve("features.avsc"), schema.toString());
    return folder;
  }
}
