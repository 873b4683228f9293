package io.cobrastreams.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;

/** Writes test records with Avro's own library. JSON here is written with ' for ". */
public final class Records {
  private Records() {}

  public static byte[] json(String text) {
    return text.replace('\'', '"').getBytes(UTF_8);
  }

  public static Schema schema(String json) {
    return new Schema.Parser().parse(json.replace('\'', '"'));
  }

  /** Makes a record's schema from names and types in turn. */
  public static Schema recordOf(String... namesAndTypes) {
    StringBuilder fields = new StringBuilder();
    for (int i = 0; i < namesAndTypes.length; i += 2) {
      fields.append(i == 0 ? "" : ",");
      fields.append("{'name':'%s','type':%s}".formatted(namesAndTypes[i], namesAndTypes[i + 1]));
    }
    return schema("{'type':'record','name':'Reading','fields':[" + fields + "]}");
  }

  public static GenericRecord record(Schema schema, Object... values) {
    GenericRecord record = new GenericData.Record(schema);
    for (int field = 0; field < values.length; field++) {
      record.put(field, values[field]);
    }
    return record;
  }

  public static byte[] body(GenericRecord record) {
    return body(record.getSchema(), record);
  }

  public static byte[] body(Schema schema, Object value) {
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
      new GenericDatumWriter<>(schema).write(value, encoder);
      return bytes.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] singleObject(GenericRecord record) {
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      new BinaryMessageEncoder<>(GenericData.get(), record.getSchema()).encode(record, bytes);
      return bytes.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] framed(int id, byte[] body) {
    return ByteBuffer.allocate(5 + body.length).put((byte) 0).putInt(id).put(body).array();
  }

  /** Returns a row's cells in order, each a Double, a String or null. */
  public static Map<String, Object> cells(Row row) {
    Map<String, Object> cells = new LinkedHashMap<>();
    for (int cell = 0; cell < row.size(); cell++) {
      Object value = row.isNumber(cell) ? (Object) row.number(cell) : row.text(cell);
      cells.put(row.name(cell), row.isMissing(cell) ? null : value);
    }
    return cells;
  }
}
