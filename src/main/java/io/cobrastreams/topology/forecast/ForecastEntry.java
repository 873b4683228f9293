package io.cobrastreams.topology.forecast;

import io.cobrastreams.feature.CobraException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.UUID;

/**
 * What is stored of an entity. Written as the format number and the fields in their order,
 * big-endian.
 *
 * @param stale whether a label or a future row has come since its forecast
 * @param futureRows how many are stored
 * @param touched when it last became stale
 * @param origin that of its forecast
 * @param basis a digest of what else its forecast depends on
 * @param digest that of the record on the topic
 * @param key that record's; empty if there is none
 */
record ForecastEntry(
    boolean stale, int futureRows, long touched, long origin, long basis, long digest, String key) {
  static final ForecastEntry NONE = new ForecastEntry(false, 0, 0, Long.MIN_VALUE, 0, 0, "");

  private static final byte FORMAT = 3;
  private static final int FIXED_BYTES = 2 + Integer.BYTES + 4 * Long.BYTES;

  static ForecastEntry read(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    byte format = in.get();
    if (format != FORMAT) {
      throw new CobraException(
          "An entry of the forecasts store has format %d, and this release reads %d. Upgrade cobra-streams."
              .formatted(format, FORMAT));
    }
    return new ForecastEntry(
        in.get() == 1,
        in.getInt(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        StandardCharsets.UTF_8.decode(in).toString());
  }

  byte[] write() {
    byte[] text = key.getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocate(FIXED_BYTES + text.length)
        .put(FORMAT)
        .put((byte) (stale ? 1 : 0))
        .putInt(futureRows)
        .putLong(touched)
        .putLong(origin)
        .putLong(basis)
        .putLong(digest)
        .put(text)
        .array();
  }

  boolean isPublished() {
    return !key.isEmpty();
  }

  ForecastEntry staleWith(int rows, long now) {
    return new ForecastEntry(true, rows, now, origin, basis, digest, key);
  }

  ForecastEntry withdrawn() {
    return new ForecastEntry(false, futureRows, touched, Long.MIN_VALUE, 0, 0, "");
  }

  static long digestOf(byte[] bytes) {
    return UUID.nameUUIDFromBytes(bytes).getLeastSignificantBits();
  }
}
