package io.cobrastreams.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.Body.AvroBody;
import io.cobrastreams.format.Body.JsonBody;
import io.cobrastreams.format.Body.ProtobufBody;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.json.DeclaredType;
import io.cobrastreams.format.json.Envelopes;
import io.cobrastreams.format.json.FlatJsonScanner;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.protobuf.MessageTree;
import io.cobrastreams.format.registry.RegistryUnavailableException;
import io.cobrastreams.format.wire.ChangeEvent;
import io.cobrastreams.format.wire.ChangeEvents;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns a record's value into a row, whatever form it has. For one thread. */
public final class RecordDecoder {
  /**
   * The header in which newer Confluent clients name the value's schema. It must not be copied to a
   * record with another value, such as a prediction.
   */
  public static final String SCHEMA_HEADER = Framing.SCHEMA_HEADER;

  private static final int LONGEST_NUMBER = 64;

  private final BodyLocator locator;
  private final Row.Builder builder = Row.builder();
  private final FlatJsonScanner flatJson = new FlatJsonScanner(builder);
  private final JsonRows anyJson = new JsonRows(builder);

  private @Nullable ChangeEvent change;
  private @Nullable String topic;

  RecordDecoder(BodyLocator locator) {
    this.locator = locator;
  }

  /**
   * Says which topic the next records are from, so that their ids are looked up for its subject.
   */
  public RecordDecoder from(String source) {
    topic = source;
    return this;
  }

  /** Decodes a value that came without headers. */
  public @Nullable Row decode(byte @Nullable [] value) {
    return decode(value, null);
  }

  /**
   * Returns a record's row, or null if the record is a tombstone or a Debezium delete.
   *
   * @param schemaHeader the value of the record's last {@link #SCHEMA_HEADER}, if it has one
   * @throws BadRecordException if the record can never be read
   * @throws RegistryUnavailableException if it may be readable later: call again
   */
  public @Nullable Row decode(byte @Nullable [] value, byte @Nullable [] schemaHeader) {
    change = null;
    if (value == null) {
      return null;
    }
    return read(locator.locate(value, schemaHeader, topic), value, schemaHeader);
  }

  private @Nullable Row read(Body body, byte[] value, byte @Nullable [] header) {
    int start = locator.start();
    if (body instanceof AvroBody avro) {
      AvroInput in = new AvroInput(value, start);
      Row row = avro.rows().read(in, builder, this::heard);
      in.requireEnd();
      return row;
    }
    if (body instanceof ProtobufBody protobuf) {
      MessageTree message = tree(protobuf, value, header);
      Row row = anyJson.read(message.json(), DeclaredType.NONE, this::heard);
      Supplier<JsonNode> earlier = message.earlier();
      return row == null || earlier == null ? row : JsonRows.withEarlier(row, earlier);
    }
    DeclaredType type = ((JsonBody) body).type();
    Row flat = type.isKnown() ? null : flatJson.scan(value, start);
    return flat != null
        ? ChangeEvents.applyMarks(flat, this::heard)
        : anyJson.read(JsonRows.parse(value, start), type, this::heard);
  }

  private MessageTree tree(ProtobufBody body, byte[] value, byte @Nullable [] header) {
    if (locator.isBare()) {
      return body.schema().read(value, 0);
    }
    return header == null
        ? body.schema().readIndexed(value, locator.start())
        : body.schema()
            .readIndexed(
                value, header, Framing.hasGuid(header) ? Framing.GUID_BYTES : Framing.ID_BYTES);
  }

  /**
   * Returns a key without the schema that it carries or names, as plain JSON; any other key as it
   * is. Debezium names a key's schema after its table, so one id from two tables differs in bytes.
   *
   * @throws RegistryUnavailableException if that cannot be told yet: call again
   */
  public byte[] plainKey(byte[] key, String source) {
    try {
      Body body = locator.isBare() ? null : locator.locateKey(key, source);
      if (body == null
          && (key.length == 0 || key[0] != '{' || !Envelopes.isConnect(JsonRows.parse(key, 0)))) {
        return key;
      }
      Row row = body == null ? anyJson.read(key, 0, this::heard) : read(body, key, null);
      return row == null || row.size() == 0 ? key : RowEncoder.json(row);
    } catch (BadRecordException ofAnotherKind) {
      return key;
    }
  }

  /** Returns the change event that the record last decoded was, if it was one. */
  public Optional<ChangeEvent> lastChange() {
    return Optional.ofNullable(change);
  }

  /**
   * Returns the number that a value holds on its own, as a label may; NaN if it holds anything
   * else. Throws as {@link #decode} does.
   */
  public double decodeNumber(byte @Nullable [] value, byte @Nullable [] schemaHeader) {
    if (value == null) {
      return Double.NaN;
    }
    Body body = locator.locate(value, schemaHeader, topic);
    if (body instanceof AvroBody avro) {
      return avro.rows().readNumber(new AvroInput(value, locator.start()), builder);
    }
    if (body instanceof ProtobufBody protobuf) {
      JsonNode wrapped = tree(protobuf, value, schemaHeader).json();
      return wrapped.isNumber() ? wrapped.doubleValue() : Double.NaN;
    }
    int length = value.length - locator.start();
    if (length > LONGEST_NUMBER) {
      return Double.NaN;
    }
    String text = new String(value, locator.start(), length, UTF_8).strip();
    boolean quoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
    return Cells.parse(quoted ? text.substring(1, text.length() - 1) : text);
  }

  /**
   * Returns the word that a value holds on its own, as a class may be; else null. Throws as {@link
   * #decode} does.
   */
  public @Nullable String decodeWord(byte[] value, byte @Nullable [] schemaHeader) {
    Body body = locator.locate(value, schemaHeader, topic);
    String word;
    if (body instanceof AvroBody avro) {
      word = avro.rows().readWord(new AvroInput(value, locator.start()), builder);
    } else if (body instanceof ProtobufBody protobuf) {
      word = tree(protobuf, value, schemaHeader).json().asText();
    } else {
      word = new String(value, locator.start(), value.length - locator.start(), UTF_8).strip();
      if (word.contains("{") || word.startsWith("[") || word.contains("\ufffd")) {
        return null;
      }
      word = word.startsWith("\"") ? JsonRows.parse(value, locator.start()).asText() : word;
    }
    return Cells.isGap(word) || word.length() > Classes.LONGEST_NAME ? null : word;
  }

  private void heard(ChangeEvent event) {
    change = event;
  }
}
