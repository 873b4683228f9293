package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.format.Records;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;

/** Writes and reads the files of tests. */
public final class Tables {
  /** Each row as its cells, or as its place and error; and the notes. */
  record Read(List<String> rows, List<String> notes) {}

  private Tables() {}

  static Read read(String text) {
    return read(text.getBytes(UTF_8), FileSettings.DETECT);
  }

  static Read read(byte[] bytes, FileSettings settings) {
    List<String> rows = new ArrayList<>();
    try (RowReader reader = RowReader.open("file", new ByteArrayInputStream(bytes), settings)) {
      for (FileRow row = reader.next(); row != null; row = reader.next()) {
        try {
          rows.add(Records.cells(row.row()).toString());
        } catch (BadRecordException e) {
          rows.add(row.place() + ": " + e.getMessage());
        }
      }
      return new Read(rows, reader.notes());
    }
  }

  /** Returns an Avro container file, written by Avro, with a block for each record. */
  public static byte[] avro(String codec, GenericRecord... records) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataFileWriter<GenericRecord> file = new DataFileWriter<>(new GenericDatumWriter<>())) {
      file.setCodec(CodecFactory.fromString(codec))
          .create(records[0].getSchema(), bytes, new byte[16]);
      for (GenericRecord record : records) {
        file.append(record);
        file.sync();
      }
    }
    return bytes.toByteArray();
  }

  /** Returns a deflated Avro container file with all its records in one block. */
  public static byte[] avroBlock(List<GenericRecord> records) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataFileWriter<GenericRecord> file = new DataFileWriter<>(new GenericDatumWriter<>())) {
      file.setCodec(CodecFactory.deflateCodec(1))
          .setSyncInterval(64 << 20)
          .create(records.get(0).getSchema(), bytes);
      for (GenericRecord record : records) {
        file.append(record);
      }
    }
    return bytes.toByteArray();
  }
}
