package io.cobrastreams.format.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A reusable buffer that writes the primitives of JSON and of Avro. */
public final class ByteWriter {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);

  private byte[] bytes = new byte[256];
  private int size;

  /** Returns what was written, and starts anew. */
  public byte[] take() {
    byte[] taken = Arrays.copyOf(bytes, size);
    size = 0;
    return taken;
  }

  public ByteWriter raw(byte[] source) {
    reserve(source.length);
    System.arraycopy(source, 0, bytes, size, source.length);
    size += source.length;
    return this;
  }

  public ByteWriter ascii(String text) {
    reserve(text.length());
    for (int i = 0; i < text.length(); i++) {
      bytes[size + i] = (byte) text.charAt(i);
    }
    size += text.length();
    return this;
  }

  public ByteWriter jsonInt(int value) {
    reserve(11);
    size = NumberOutput.outputInt(value, bytes, size);
    return this;
  }

  /** Writes the shortest digits that read back the same, alike on every JDK. */
  public ByteWriter jsonDouble(double value) {
    if (Decimals.covers(value)) {
      reserve(Decimals.MOST_BYTES);
      size = Decimals.write(value, bytes, size);
      return this;
    }
    return ascii(Double.isFinite(value) ? NumberOutput.toString(value, true) : "null");
  }

  public ByteWriter jsonString(String text) {
    // The detour through UTF-8 turns half a surrogate pair, which JSON readers refuse, into "?".
    String whole = new String(text.getBytes(UTF_8), UTF_8);
    return ascii("\"").raw(JsonStringEncoder.getInstance().quoteAsUTF8(whole)).ascii("\"");
  }

  public ByteWriter avroLong(long value) {
    reserve(10);
    long zigzag = (value << 1) ^ (value >> 63);
    for (; (zigzag & ~0x7fL) != 0; zigzag >>>= 7) {
      bytes[size++] = (byte) (zigzag | 0x80);
    }
    bytes[size++] = (byte) zigzag;
    return this;
  }

  public ByteWriter avroDouble(double value) {
    reserve(Double.BYTES);
    DOUBLES.set(bytes, size, value);
    size += Double.BYTES;
    return this;
  }

  public ByteWriter avroString(String text) {
    byte[] utf8 = text.getBytes(UTF_8);
    return avroLong(utf8.length).raw(utf8);
  }

  /** Starts an array or a map whose items all follow in one block. */
  public ByteWriter avroStart(int items) {
    return items == 0 ? this : avroLong(items);
  }

  public ByteWriter avroEnd() {
    return avroLong(0);
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (size + more));
    }
  }
}
