package io.cobrastreams.format;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.format.Body.AvroBody;
import io.cobrastreams.format.Body.JsonBody;
import io.cobrastreams.format.Body.ProtobufBody;
import io.cobrastreams.format.avro.AvroRows;
import io.cobrastreams.format.avro.AvroSchemas;
import io.cobrastreams.format.avro.SchemaFolder;
import io.cobrastreams.format.json.DeclaredType;
import io.cobrastreams.format.protobuf.ProtobufSchema;
import io.cobrastreams.format.registry.RegisteredSchema;
import io.cobrastreams.format.registry.SchemaRegistry;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Recognizes a record's form by its first bytes, and finds its schema. For one thread. */
final class BodyLocator {
  private static final int MAX_CACHED_SCHEMAS = 1_000;
  private static final Body PLAIN_JSON = new JsonBody(DeclaredType.NONE);

  /** An id or a GUID. What an id means may depend on the subject. */
  private record RegistryName(Object id, @Nullable String topic, boolean key) {}

  private final InputFormat format;
  private final SchemaFolder folder;
  private final @Nullable Body bare;
  private final @Nullable SchemaRegistry registry;

  // By fingerprint or RegistryName.
  private final Map<Object, Body> bodies = new HashMap<>();
  private int start;

  /** Takes {@code bare} for the body of every record, if the format is one that names no schema. */
  BodyLocator(
      InputFormat format,
      SchemaFolder folder,
      @Nullable Body bare,
      @Nullable SchemaRegistry registry) {
    this.format = format;
    this.folder = folder;
    this.bare = bare;
    this.registry = registry;
  }

  /** Returns where the body last located begins. */
  int start() {
    return start;
  }

  boolean isBare() {
    return bare != null;
  }

  Body locate(byte[] value, byte @Nullable [] header, @Nullable String topic) {
    if (value.length > Limits.RECORD_BYTES) {
      throw Limits.tooLong();
    }
    start = 0;
    // A Protobuf message whose fields are all zero has no bytes.
    Body body =
        value.length > 0 || header != null || bare != null ? byFormat(value, header, topic) : null;
    if (body == null || (value.length == 0 && !(body instanceof ProtobufBody))) {
      throw new BadRecordException(Reason.UNREADABLE, "The record has no bytes.");
    }
    return body;
  }

  /** Returns the body of a key that a registry's id may stand in front of; null for any other. */
  @Nullable Body locateKey(byte[] key, String topic) {
    if (registry == null || !Framing.hasId(key) || isSmallLong(key)) {
      return null;
    }
    RegistryName name = new RegistryName(Framing.id(key), topic, true);
    if (!bodies.containsKey(name)) {
      try {
        remember(name, compile(registry.ofKey(Framing.id(key), topic)));
      } catch (BadRecordException aBinaryKeyOfAnotherKind) {
        remember(name, PLAIN_JSON);
      }
    }
    start = Framing.ID_BYTES;
    return bodies.get(name);
  }

  /** Kafka's LongSerializer begins most numbers as the id 0 would, and ids start at 1. */
  private static boolean isSmallLong(byte[] key) {
    return key.length == Long.BYTES && Framing.id(key) == 0;
  }

  private Body byFormat(byte[] value, byte @Nullable [] header, @Nullable String topic) {
    return switch (format) {
      case JSON -> PLAIN_JSON;
      case AVRO -> singleObject(value);
      case CONFLUENT -> confluent(value, header, topic);
      case BARE_AVRO, BARE_PROTOBUF -> Objects.requireNonNull(bare);
      case AUTO -> recognize(value, header, topic);
    };
  }

  private Body recognize(byte[] value, byte @Nullable [] header, @Nullable String topic) {
    // The header goes first: a bare body may begin with any byte.
    if (header != null || Framing.hasId(value)) {
      return confluent(value, header, topic);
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
    start = Framing.SINGLE_OBJECT_BYTES;
    long fingerprint = Framing.fingerprint(value);
    Body known = bodies.get(fingerprint);
    return known != null
        ? known
        : remember(fingerprint, new AvroBody(new AvroRows(folder.find(fingerprint))));
  }

  private Body confluent(byte[] value, byte @Nullable [] header, @Nullable String topic) {
    if (header == null && !Framing.hasId(value)) {
      throw unexpected(value, "Confluent-framed");
    }
    if (header != null && !Framing.hasGuid(header) && !Framing.hasId(header)) {
      throw new BadRecordException(
          Reason.UNREADABLE,
          "The header " + Framing.SCHEMA_HEADER + " holds neither a GUID nor an id.");
    }
    start = header == null ? Framing.ID_BYTES : 0;
    if (registry == null) {
      return withoutRegistry(value);
    }
    byte[] frame = header == null ? value : header;
    boolean byGuid = Framing.hasGuid(frame);
    RegistryName name =
        new RegistryName(byGuid ? Framing.guid(frame) : Framing.id(frame), topic, false);
    Body known = bodies.get(name);
    if (known != null) {
      return known;
    }
    if (byGuid) {
      return remember(name, compile(registry.byGuid(Framing.guid(frame))));
    }
    int id = Framing.id(frame);
    return remember(name, compile(topic == null ? registry.byId(id) : registry.ofValue(id, topic)));
  }

  /** JSON needs no schema to be read. */
  private Body withoutRegistry(byte[] value) {
    if (start < value.length && value[start] == '{') {
      return PLAIN_JSON;
    }
    throw new BadRecordException(
        Reason.UNKNOWN_SCHEMA,
        "The record names a schema in a registry, but none is set. Set --schema-registry-url.");
  }

  private static Body compile(RegisteredSchema schema) {
    return switch (schema.type()) {
      case "AVRO" -> new AvroBody(new AvroRows(AvroSchemas.parse(schema.texts())));
      case "JSON" -> new JsonBody(DeclaredType.ofJsonSchema(schema.text(), schema.references()));
      case "PROTOBUF" -> new ProtobufBody(ProtobufSchema.of(schema.text(), schema.references()));
      default ->
          throw new BadRecordException(
              Reason.UNKNOWN_SCHEMA,
              "The record's schema is of type "
                  + Cells.quote(schema.type())
                  + ", but only Avro, JSON and Protobuf can be read.");
    };
  }

  private Body remember(Object name, Body body) {
    if (bodies.size() == MAX_CACHED_SCHEMAS) {
      bodies.clear();
    }
    bodies.put(name, body);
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
