package io.cobrastreams.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a row beside its label, beyond what tells it from others.
 *
 * @param entity the name as it was written, or null if that is the name by which it is known
 * @param offset the minutes by which the written time was ahead of UTC
 */
public record Spelling(@Nullable String entity, int offset, RowNumbers numbers) {
  public static final Spelling PLAIN = new Spelling(null, 0, RowNumbers.NONE);

  /** Reads what {@link #toBytes} wrote. */
  public static Spelling read(ByteBuffer in) {
    int offset = in.getShort();
    byte[] name = new byte[in.getInt()];
    in.get(name);
    return of(name.length == 0 ? null : new String(name, UTF_8), offset, RowNumbers.read(in));
  }

  /** Spares the heap an object for each label where there is nothing to tell. */
  public static Spelling of(@Nullable String entity, int offset, RowNumbers numbers) {
    return entity == null && offset == 0 && numbers.equals(RowNumbers.NONE)
        ? PLAIN
        : new Spelling(entity, offset, numbers);
  }

  /** Returns the offset (2 bytes), the name's length (4), the name in UTF-8, and the numbers. */
  public byte[] toBytes() {
    byte[] name = entity == null ? new byte[0] : entity.getBytes(UTF_8);
    return numbers
        .write(
            ByteBuffer.allocate(Short.BYTES + Integer.BYTES + name.length + numbers.bytes())
                .putShort((short) offset)
                .putInt(name.length)
                .put(name))
        .array();
  }
}
