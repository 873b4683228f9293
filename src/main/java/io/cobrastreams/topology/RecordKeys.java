package io.cobrastreams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.history.TimeSpec;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** Reads a record's key as the text that a person would type for it. For one thread. */
public final class RecordKeys {
  private static final Map<Class<?>, Serde<?>> BINARY =
      Map.of(
          byte[].class, Serdes.ByteArray(),
          Bytes.class, Serdes.Bytes(),
          Boolean.class, Serdes.Boolean(),
          Short.class, Serdes.Short(),
          Integer.class, Serdes.Integer(),
          Long.class, Serdes.Long(),
          Float.class, Serdes.Float(),
          Double.class, Serdes.Double());

  private final RecordDecoder json =
      FormatSettings.builder().input(InputFormat.JSON).build().newDecoder();

  /**
   * Returns a key as text, or null if there is none. A JSON object with one field, such as Debezium
   * makes of a primary key, is that field's value. Bytes that are no text are written as 0x0a1b.
   */
  public @Nullable String text(byte @Nullable [] key) {
    if (key == null || key.length == 0) {
      return null;
    }
    if (key[0] != '{' && isPrintableAscii(key)) {
      return new String(key, UTF_8);
    }
    return fields(key).or(() -> plain(key)).orElseGet(() -> "0x" + HexFormat.of().formatHex(key));
  }

  /**
   * Returns a key as the trainer meets it: as Kafka's own serializer for its type writes it. Any
   * other type counts as its text, which for an Avro record is its JSON.
   */
  @SuppressWarnings("unchecked") // Each serde is listed under its own type.
  public static byte @Nullable [] serialized(@Nullable Object key) {
    if (key == null) {
      return null;
    }
    if (key instanceof ByteBuffer buffer) {
      return Serdes.ByteBuffer().serializer().serialize("", buffer.duplicate());
    }
    Serde<Object> serde = (Serde<Object>) BINARY.get(key.getClass());
    return serde == null ? key.toString().getBytes(UTF_8) : serde.serializer().serialize("", key);
  }

  /** Gives a row the cells {@code @key} and {@code @timestamp}, where a timeline names them. */
  public static Row stamped(TimeSpec timeline, Row row, @Nullable String key, long timestamp) {
    return timeline.stamped(row, key == null ? null : key.getBytes(UTF_8), timestamp);
  }

  private Optional<String> fields(byte[] key) {
    try {
      return Optional.ofNullable(key[0] == '{' ? json.decode(key) : null)
          .filter(row -> row.size() > 0)
          .map(row -> row.size() == 1 ? row.text(0) : row.toString());
    } catch (BadRecordException notJson) {
      return Optional.empty();
    }
  }

  private static Optional<String> plain(byte[] key) {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(key)).toString();
      return text.chars().anyMatch(Character::isISOControl) ? Optional.empty() : Optional.of(text);
    } catch (CharacterCodingException binary) {
      return Optional.empty();
    }
  }

  /** Most keys are, and need no decoder. */
  private static boolean isPrintableAscii(byte[] key) {
    for (byte each : key) {
      if (each < ' ' || each > '~') {
        return false;
      }
    }
    return true;
  }
}
