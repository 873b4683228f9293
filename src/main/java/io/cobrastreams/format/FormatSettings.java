package io.cobrastreams.format;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.avro.AvroPredictionEncoder;
import io.cobrastreams.format.avro.AvroRows;
import io.cobrastreams.format.avro.PredictionSchemas;
import io.cobrastreams.format.avro.SchemaFolder;
import io.cobrastreams.format.protobuf.ProtobufPredictions;
import io.cobrastreams.format.protobuf.ProtobufSchema;
import io.cobrastreams.format.registry.SchemaRegistry;
import io.cobrastreams.format.wire.SchemaFiles;
import io.cobrastreams.model.Prediction;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** How records are read and predictions written. Threads share one, and with it its schemas. */
public final class FormatSettings {
  private static final String JSON_SCHEMA = SchemaFiles.published("prediction.schema.json");

  private final InputFormat input;
  private final OutputFormat output;
  private final SchemaFolder folder;
  private final @Nullable Body bare;
  private final @Nullable SchemaRegistry registry;

  private FormatSettings(Builder from) {
    input = from.input;
    output = from.output;
    folder = new SchemaFolder(from.schemaFolder);
    registry = from.registry;
    if (output.needsRegistry() && registry == null) {
      throw new CobraException(
          "Confluent-framed output needs a registry for its schema. Set --schema-registry-url.");
    }
    if ((input == InputFormat.BARE_PROTOBUF || output == OutputFormat.PROTOBUF)
        && !PredictionDecoder.HAS_PROTOBUF) {
      throw new CobraException(
          "Protobuf needs com.google.protobuf:protobuf-java and com.squareup.wire:wire-schema-jvm"
              + " on the class path. Add them to your dependencies.");
    }
    bare =
        switch (input) {
          case BARE_AVRO -> new Body.AvroBody(new AvroRows(folder.only()));
          case BARE_PROTOBUF ->
              new Body.ProtobufBody(
                  ProtobufSchema.ofMessage(protoFiles(from.schemaFolder), from.message));
          default -> null;
        };
  }

  /** Returns the files' texts, by the paths under which they are imported. */
  private static Map<String, String> protoFiles(@Nullable Path folder) {
    Map<String, String> files = new HashMap<>();
    if (folder != null) {
      SchemaFiles.read(folder, ".proto")
          .forEach(
              (file, text) ->
                  files.put(
                      folder.relativize(file).toString().replace(File.separatorChar, '/'), text));
    }
    return files;
  }

  /** Returns settings that recognize any input, know no registry, and write JSON. */
  public static FormatSettings defaults() {
    return builder().build();
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a decoder for one thread. */
  public RecordDecoder newDecoder() {
    return new RecordDecoder(new BodyLocator(input, folder, bare, registry));
  }

  /** Returns an encoder for one thread; the topic names the registry's subject. */
  public PredictionEncoder newEncoder(String topic) {
    PredictionEncoder json = PredictionEncoder.json();
    PredictionEncoder protobuf =
        prediction -> ProtobufPredictions.fromJson(json.encode(prediction));
    return switch (output) {
      case JSON -> json;
      case AVRO, EXPLAINED_AVRO ->
          new AvroPredictionEncoder(Framing::singleObject, keepsPlainSchema())::encode;
      case PROTOBUF -> protobuf;
      case CONFLUENT, EXPLAINED_CONFLUENT ->
          new AvroPredictionEncoder(
                  schema -> frame(topic, "AVRO", schema.toString()), keepsPlainSchema())
              ::encode;
      case CONFLUENT_JSON -> framed(() -> frame(topic, "JSON", JSON_SCHEMA), json);
      case CONFLUENT_PROTOBUF ->
          framed(
              () ->
                  ArrayUtils.add(
                      frame(topic, "PROTOBUF", ProtobufPredictions.PROTO), Framing.FIRST_MESSAGE),
              protobuf);
    };
  }

  /** Tells whether this prediction is written by a schema that has no room for an explanation. */
  public boolean dropsExplanationOf(Prediction explained) {
    return keepsPlainSchema()
        && PredictionSchemas.of(explained, true).equals(PredictionSchemas.PLAIN);
  }

  private boolean keepsPlainSchema() {
    return output == OutputFormat.AVRO || output == OutputFormat.CONFLUENT;
  }

  /** Returns the form of predictions and forecasts. */
  public OutputFormat output() {
    return output;
  }

  byte[] frame(String topic, String type, String schema) {
    return Framing.confluent(
        Objects.requireNonNull(registry).register(topic + "-value", type, schema));
  }

  /** The registry's client remembers the id, so only the first prediction waits for it. */
  private static PredictionEncoder framed(Supplier<byte[]> frame, PredictionEncoder body) {
    return prediction -> ArrayUtils.addAll(frame.get(), body.encode(prediction));
  }

  /** Describes what decides whether a record can be read, for telling when that has changed. */
  public String reading() {
    return input + (registry == null ? "" : ", with a registry");
  }

  /** Returns a reader of what any of our encoders wrote. */
  public PredictionDecoder newPredictionDecoder() {
    return new PredictionDecoder();
  }

  /** Collects settings. */
  public static final class Builder {
    private InputFormat input = InputFormat.AUTO;
    private OutputFormat output = OutputFormat.JSON;
    private @Nullable Path schemaFolder;
    private @Nullable String message;
    private @Nullable SchemaRegistry registry;

    private Builder() {}

    /** Forces one form of input. */
    public Builder input(InputFormat format) {
      input = format;
      return this;
    }

    /** Chooses the form of predictions. */
    public Builder output(OutputFormat format) {
      output = format;
      return this;
    }

    /** Names a folder of writers' .avsc or .proto files. */
    public Builder schemaFolder(Path folder) {
      schemaFolder = folder;
      return this;
    }

    /** Names the message of bare Protobuf records, where the schema folder leaves a choice. */
    public Builder protobufMessage(String name) {
      message = name;
      return this;
    }

    /** Names the registry of Confluent-framed records. */
    public Builder registry(SchemaRegistry client) {
      registry = client;
      return this;
    }

    /** Reads the schema folder, and checks the settings against each other. */
    public FormatSettings build() {
      return new FormatSettings(this);
    }
  }
}
