package io.cobrastreams.kafka;

import io.cobrastreams.feature.CobraException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Supplier;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/** How a flat Avro record is kept in a store or a topic: a format number, then its fields. */
public final class StoredFormat<T extends IndexedRecord> {
  private final int format;
  private final Supplier<T> blank;
  private final GenericDatumWriter<T> writer;
  private final GenericDatumReader<T> reader;

  public StoredFormat(Supplier<T> blank) {
    this(1, blank);
  }

  public StoredFormat(int format, Supplier<T> blank) {
    this.format = format;
    this.blank = blank;
    // The generic reader fills the instance that it is handed, so no class is loaded by name.
    GenericData data = new GenericData().setFastReaderEnabled(false);
    var schema = blank.get().getSchema();
    writer = new GenericDatumWriter<>(schema, data);
    reader = new GenericDatumReader<>(schema, schema, data);
  }

  public byte[] write(T record) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
    bytes.write(format);
    try {
      writer.write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Reads a record; {@code what} starts the sentence that refuses it. */
  public T read(byte[] bytes, String what) {
    if (bytes.length > 0 && bytes[0] > format) {
      throw new CobraException(
          "%s has format %d, and this release reads up to %d. Upgrade cobra-streams."
              .formatted(what, bytes[0], format));
    }
    try {
      if (bytes.length > 0 && bytes[0] == format) {
        BinaryDecoder body = DecoderFactory.get().binaryDecoder(bytes, 1, bytes.length - 1, null);
        T record = reader.read(blank.get(), body);
        if (body.isEnd()) {
          return record;
        }
      }
    } catch (IOException | RuntimeException e) {
      throw new CobraException(what + " is damaged.", e);
    }
    throw new CobraException(what + " is damaged.");
  }
}
