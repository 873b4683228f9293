package io.cobrastreams.format;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.MessageLite;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Writes Protobuf messages with Protobuf's own library, and no schema. */
public final class Messages {
  private Messages() {}

  /** Takes field numbers and values in turn. Integers are varints, and byte arrays messages. */
  public static byte[] message(Object... numbersAndValues) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    try {
      for (int i = 0; i < numbersAndValues.length; i += 2) {
        int field = (int) numbersAndValues[i];
        Object value = numbersAndValues[i + 1];
        if (value instanceof Double number) {
          out.writeDouble(field, number);
        } else if (value instanceof Number integer) {
          out.writeInt64(field, integer.longValue());
        } else if (value instanceof String text) {
          out.writeString(field, text);
        } else if (value instanceof MessageLite message) {
          out.writeMessage(field, message);
        } else {
          out.writeBytes(field, ByteString.copyFrom((byte[]) value));
        }
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
