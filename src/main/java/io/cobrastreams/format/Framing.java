package io.cobrastreams.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** The bytes that name a record's schema: Avro's single-object header, and Confluent's. */
final class Framing {
  static final String SCHEMA_HEADER = "__value_schema_id";
  static final int SINGLE_OBJECT_BYTES = 10;
  static final int ID_BYTES = 5;
  static final int GUID_BYTES = 17;

  /** Protobuf's message indexes, after the id, for a schema's first message. */
  static final byte FIRST_MESSAGE = 0;

  private Framing() {}

  static boolean isSingleObject(byte[] bytes) {
    return bytes.length >= SINGLE_OBJECT_BYTES && bytes[0] == (byte) 0xc3 && bytes[1] == 1;
  }

  static long fingerprint(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2);
  }

  static byte[] singleObject(Schema schema) {
    return ByteBuffer.allocate(SINGLE_OBJECT_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put((byte) 0xc3)
        .put((byte) 1)
        .putLong(SchemaNormalization.parsingFingerprint64(schema))
        .array();
  }

  static boolean hasId(byte[] bytes) {
    return bytes.length >= ID_BYTES && bytes[0] == 0;
  }

  static int id(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getInt(1);
  }

  static byte[] confluent(int id) {
    return ByteBuffer.allocate(ID_BYTES).put((byte) 0).putInt(id).array();
  }

  static boolean hasGuid(byte[] header) {
    return header.length >= GUID_BYTES && header[0] == 1;
  }

  static UUID guid(byte[] header) {
    ByteBuffer buffer = ByteBuffer.wrap(header);
    return new UUID(buffer.getLong(1), buffer.getLong(1 + Long.BYTES));
  }
}
