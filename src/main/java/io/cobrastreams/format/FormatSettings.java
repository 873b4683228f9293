package io.cobrastreams.format;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.avro.AvroPredictionEncoder;
import io.cobrastreams.format.avro.SchemaFolder;
import io.cobrastreams.format.registry.SchemaRegistry;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** How records are read and predictions written. Threads share one, and with it its schemas. */
public final class FormatSettings {
  private final InputFormat input;
  private final OutputFormat output;
  private final SchemaFolder folder;
  private final @Nullable SchemaRegistry registry;

  private FormatSettings(Builder from) {
    input = from.input;
    output = from.output;
    folder = new SchemaFolder(from.schemaFolder);
    registry = from.registry;
    if (output == OutputFormat.CONFLUENT && registry == null) {
      throw new CobraException(
          "Confluent-framed output needs a registry for its schema. Set --schema-registry-url.");
    }
    if (input == InputFormat.BARE_AVRO) {
      folder.only();
    }
  }

  /** Describes what decides whether a record can be read, for telling when that has changed. */
  public String reading() {
    return input + (registry == null ? "" : ", with a registry");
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
    return new RecordDecoder(input, folder, registry);
  }

  /** Returns an encoder for one thread; the topic names the registry's subject. */
  public PredictionEncoder newEncoder(String topic) {
    if (output == OutputFormat.JSON) {
      return PredictionEncoder.json();
    }
    if (output == OutputFormat.AVRO || registry == null) {
      return new AvroPredictionEncoder(Framing::singleObject)::encode;
    }
    SchemaRegistry target = registry;
    return new AvroPredictionEncoder(
            schema -> Framing.confluent(target.register(topic + "-value", schema.toString())))
        ::encode;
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

    /** Names a folder of writers' .avsc files. */
    public Builder schemaFolder(Path folder) {
      schemaFolder = folder;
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
