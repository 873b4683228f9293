package io.cobrastreams.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * How a row wrote its entity and its time, beyond what tells them from others.
 *
 * @param entity the name as it was written, or null if that is the name by which it is known
 * @param offset the minutes by which the written time was ahead of UTC
 */
public record Spelling(@Nullable String entity, int offset) {
  public static final Spelling PLAIN = new Spelling(null, 0);

  /** Reads what {@link #toBytes} wrote. */
  public static Spelling read(ByteBuffer in) {
    int offset = in.getShort();
    byte[] name = new byte[in.getInt()];
    in.get(name);
    return of(name.length == 0 ? null : new String(name, UTF_8), offset);
  }

  /** Spares the heap an object for each label where there is nothing to tell. */
  public static Spelling of(@Nullable String entity, int offset) {
    return entity == null && offset == 0 ? PLAIN : new Spelling(entity, offset);
  }

  /** Returns the offset (2 bytes), the name's length (4) and the name in UTF-8. */
  public byte[] toBytes() {
    byte[] name = entity == null ? new byte[0] : entity.getBytes(UTF_8);
    return ByteBuffer.allocate(Short.BYTES + Integer.BYTES + name.length)
        .putShort((short) offset)
        .putInt(name.length)
        .put(name)
        .array();
  }
}
