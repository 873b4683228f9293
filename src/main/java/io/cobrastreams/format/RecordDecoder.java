package io.cobrastreams.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.AvroRows;
import io.cobrastreams.format.avro.AvroSchemas;
import io.cobrastreams.format.avro.SchemaFolder;
import io.cobrastreams.format.json.FlatJsonScanner;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.registry.RegisteredSchema;
import io.cobrastreams.format.registry.RegistryUnavailableException;
import io.cobrastreams.format.registry.SchemaRegistry;
import io.cobrastreams.format.wire.ChangeEvent;
import io.cobrastreams.format.wire.ChangeEvents;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns a record's value into a row, whatever form it has. For one thread. */
public final class RecordDecoder {
  /**
   * The header in which newer Confluent clients name the value's schema. It must not be copied to a
   * record with another value, such as a prediction.
   */
  public static final String SCHEMA_HEADER = "__value_schema_id";

  private static final int MAX_CACHED_SCHEMAS = 1_000;
  private static final int LONGEST_NUMBER = 64;

  /** Where a record's body starts, and how to read it: by an Avro schema, or if null as JSON. */
  private record Body(int start, @Nullable AvroRows avro) {}

  private static final Body PLAIN_JSON = new Body(0, null);

  private final InputFormat format;
  private final SchemaFolder folder;
  private final @Nullable SchemaRegistry registry;
  private final Row.Builder builder = Row.builder();
  private final FlatJsonScanner flatJson = new FlatJsonScanner(builder);
  private final JsonRows anyJson = new JsonRows(builder);

  private @Nullable ChangeEvent change;

  // By fingerprint (Long), id (Integer) or GUID; a null reader stands for a JSON schema.
  private final Map<Object, Body> bodies = new HashMap<>();

  RecordDecoder(InputFormat format, SchemaFolder folder, @Nullable SchemaRegistry registry) {
    this.format = format;
    this.folder = folder;
    this.registry = registry;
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
    Body body = locate(value, schemaHeader);
    if (body.avro() != null) {
      AvroInput in = new AvroInput(value, body.start());
      Row row = body.avro().read(in, builder, this::note);
      in.requireEnd();
      return row;
    }
    Row row = flatJson.scan(value, body.start());
    if (row == null) {
      row = anyJson.read(value, body.start(), this::note);
    }
    if (row != null && ChangeEvents.isMarkedDeleted(row)) {
      change = ChangeEvent.deleteOf(row);
      return null;
    }
    return row;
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
    Body body = locate(value, schemaHeader);
    if (body.avro() != null) {
      return body.avro().readNumber(new AvroInput(value, body.start()), builder);
    }
    int length = value.length - body.start();
    if (length > LONGEST_NUMBER) {
      return Double.NaN;
    }
    String text = new String(value, body.start(), length, UTF_8).strip();
    boolean quoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
    return Cells.parse(quoted ? text.substring(1, text.length() - 1) : text);
  }

  private Body locate(byte[] value, byte @Nullable [] header) {
    if (value.length > Limits.RECORD_BYTES) {
      throw Limits.tooLong();
    }
    if (value.length == 0) {
      throw new BadRecordException(Reason.UNREADABLE, "The record has no bytes.");
    }
    return switch (format) {
      case JSON -> PLAIN_JSON;
      case AVRO -> singleObject(value);
      case CONFLUENT -> confluent(value, header);
      case BARE_AVRO ->
          bodies.computeIfAbsent(format, key -> new Body(0, new AvroRows(folder.only())));
      case AUTO -> recognize(value, header);
    };
  }

  private Body recognize(byte[] value, byte @Nullable [] header) {
    // The header goes first: a bare Avro body may begin with any byte.
    if (header != null || Framing.hasId(value)) {
      return confluent(value, header);
    }
    if (Framing.isSingleObject(value)) {
      return singleObject(value);
    }
    int first = value[0] & 0xff;
    boolean byteOrderMark = first == 0xef || first >= 0xfe;
    if (byteOrderMark || Character.isWhitespace(first) || (first > ' ' && first < 0x7f)) {
      return PLAIN_JSON;
    }
    throw unexpected(value, "JSON, single-object Avro or Confluent-framed");
  }

  private Body singleObject(byte[] value) {
    if (!Framing.isSingleObject(value)) {
      throw unexpected(value, "single-object Avro");
    }
    long fingerprint = Framing.fingerprint(value);
    Body known = bodies.get(fingerprint);
    return known != null
        ? known
        : remember(
            fingerprint,
            new Body(Framing.SINGLE_OBJECT_BYTES, new AvroRows(folder.find(fingerprint))));
  }

  private Body confluent(byte[] value, byte @Nullable [] header) {
    if (header == null && !Framing.hasId(value)) {
      throw unexpected(value, "Confluent-framed");
    }
    if (header != null && !Framing.hasGuid(header) && !Framing.hasId(header)) {
      throw new BadRecordException(
          Reason.UNREADABLE, "The header " + SCHEMA_HEADER + " holds neither a GUID nor an id.");
    }
    int start = header == null ? Framing.ID_BYTES : 0;
    if (registry == null) {
      return withoutRegistry(value, start);
    }
    byte[] frame = header == null ? value : header;
    boolean byGuid = Framing.hasGuid(frame);
    Object key = byGuid ? Framing.guid(frame) : Framing.id(frame);
    Body body = bodies.get(key);
    if (body == null) {
      RegisteredSchema schema =
          byGuid ? registry.byGuid(Framing.guid(frame)) : registry.byId(Framing.id(frame));
      body = remember(key, new Body(start, compile(schema)));
    }
    return body.start() == start ? body : new Body(start, body.avro());
  }

  /** JSON needs no schema to be read. */
  private static Body withoutRegistry(byte[] value, int start) {
    if (start < value.length && value[start] == '{') {
      return new Body(start, null);
    }
    throw new BadRecordException(
        Reason.UNKNOWN_SCHEMA,
        "The record names a schema in a registry, but none is set. Set --schema-registry-url.");
  }

  private static @Nullable AvroRows compile(RegisteredSchema schema) {
    return switch (schema.type()) {
      case "AVRO" -> new AvroRows(AvroSchemas.parse(schema.texts()));
      case "JSON" -> null;
      default ->
          throw new BadRecordException(
              Reason.UNKNOWN_SCHEMA,
              "The record's schema is of type "
                  + Cells.quote(schema.type())
                  + ", but only Avro and JSON can be read.");
    };
  }

  private void note(ChangeEvent event) {
    change = event;
  }

  private Body remember(Object key, Body body) {
    if (bodies.size() == MAX_CACHED_SCHEMAS) {
      bodies.clear();
    }
    bodies.put(key, body);
    return body;
  }

  private static BadRecordException unexpected(byte[] value, String expected) {
    String start =
        HexFormat.ofDelimiter(" ").formatHex(Arrays.copyOf(value, Math.min(4, value.length)));
    return new BadRecordException(
        Reason.UNREADABLE,
        "The record is not %s: it begins with the bytes %s. Check --input-format."
            .formatted(expected, start));
  }
}
