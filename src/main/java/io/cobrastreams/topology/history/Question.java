package io.cobrastreams.topology.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.activity.Sightings;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.Spelling;
import io.cobrastreams.topology.labels.LabelKeys;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Asks for the labels of an entity that a record may use. Its key is {@link LabelKeys#named}, and
 * its value the format number and the other fields, big-endian. The answer has that value for its
 * key, and each label's time, value, written offset and {@link RowNumbers}.
 *
 * @param reading the asker's {@link LabelReading#fingerprint}
 */
record Question(String entity, long upTo, int reading, UUID id) {
  /** An instance waits no longer for its answer. */
  static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final byte FORMAT = 3;
  private static final int LABEL_BYTES = Long.BYTES + Double.BYTES + Short.BYTES;

  /** Returns null for a question of another format. */
  static @Nullable Question read(byte[] key, byte[] value) {
    ByteBuffer in = ByteBuffer.wrap(value);
    String entity = new String(key, 1 + Integer.BYTES, key.length - 1 - Integer.BYTES, UTF_8);
    return in.get() == FORMAT
        ? new Question(entity, in.getLong(), in.getInt(), new UUID(in.getLong(), in.getLong()))
        : null;
  }

  byte[] key() {
    return LabelKeys.named('q', entity, 0).array();
  }

  byte[] value() {
    return ByteBuffer.allocate(1 + Integer.BYTES + 3 * Long.BYTES)
        .put(FORMAT)
        .putLong(upTo)
        .putInt(reading)
        .putLong(id.getMostSignificantBits())
        .putLong(id.getLeastSignificantBits())
        .array();
  }

  byte[] answer(Series series) {
    int end = series.countUpTo(upTo);
    // Of the other series a record reads far fewer, though all of one time.
    int needed =
        SeriesNames.isEntity(entity) || end <= Sightings.KEPT
            ? 0
            : series.countUpTo(series.time(end - Sightings.KEPT) - 1);
    int start = Math.max(needed, end - History.LABELS_READ);
    ByteBuffer out =
        ByteBuffer.allocate(
            IntStream.range(start, end)
                .map(place -> LABEL_BYTES + series.numbers(place).bytes())
                .sum());
    IntStream.range(start, end)
        .forEach(
            place ->
                series
                    .numbers(place)
                    .write(
                        out.putLong(series.time(place))
                            .putDouble(series.label(place))
                            .putShort((short) series.offset(place))));
    return out.array();
  }

  Series readAnswer(byte[] answer) {
    Series series = new Series();
    for (ByteBuffer in = ByteBuffer.wrap(answer); in.hasRemaining(); ) {
      series.add(
          new Observation(
              entity,
              in.getLong(),
              0,
              Observation.HELD,
              in.getDouble(),
              Spelling.of(null, in.getShort(), RowNumbers.read(in))));
    }
    return series;
  }
}
