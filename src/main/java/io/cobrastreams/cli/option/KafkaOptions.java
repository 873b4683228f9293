package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.Secrets;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options of every command that talks to Kafka. */
public final class KafkaOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      description = "Kafka brokers. Default: the embedded one, at 127.0.0.1:9092.")
  private @Nullable String bootstrapServers;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "Names the pipeline's topics and consumer groups. Default: cobra.")
  private String name = "cobra";

  @Option(
      names = "--client-config-file",
      paramLabel = "FILE",
      description = "Kafka client properties, such as those for TLS and SASL.")
  private @Nullable Path clientConfigFile;

  @Option(names = "--training-topic", paramLabel = "TOPIC", description = "Default: NAME.training.")
  private @Nullable String trainingTopic;

  @Option(names = "--features-topic", paramLabel = "TOPIC", description = "Default: NAME.features.")
  private @Nullable String featuresTopic;

  @Option(names = "--labels-topic", paramLabel = "TOPIC", description = "Default: NAME.labels.")
  private @Nullable String labelsTopic;

  @Option(
      names = "--predictions-topic",
      paramLabel = "TOPIC",
      description = "Default: NAME.predictions.")
  private @Nullable String predictionsTopic;

  @Option(
      names = "--dead-letters-topic",
      paramLabel = "TOPIC",
      description = "Default: NAME.dead-letters.")
  private @Nullable String deadLettersTopic;

  @Option(names = "--models-topic", paramLabel = "TOPIC", description = "Default: NAME.models.")
  private @Nullable String modelsTopic;

  @Option(
      names = "--kafka",
      paramLabel = "KEY=VALUE",
      description = "A setting of Kafka's own, as kafka.KEY is. It wins over the client file.")
  private Map<String, String> passedThrough = new HashMap<>();

  private @Nullable Map<String, String> fromFile;

  /** Returns the brokers that the user named, by the option or among Kafka's own settings. */
  public Optional<String> bootstrapServers() {
    return Optional.ofNullable(
        bootstrapServers != null ? bootstrapServers : properties().get("bootstrap.servers"));
  }

  /** Returns the pipeline on the named brokers, or else on the embedded one's default port. */
  public Cluster cluster() {
    return cluster(bootstrapServers().orElse("127.0.0.1:9092"));
  }

  /** Returns the pipeline on the given brokers. */
  public Cluster cluster(String servers) {
    try {
      Topics usual = Topics.named(name);
      Topics topics =
          new Topics(
              Objects.requireNonNullElse(trainingTopic, usual.training()),
              Objects.requireNonNullElse(featuresTopic, usual.features()),
              Objects.requireNonNullElse(labelsTopic, usual.labels()),
              Objects.requireNonNullElse(predictionsTopic, usual.predictions()),
              Objects.requireNonNullElse(deadLettersTopic, usual.deadLetters()),
              Objects.requireNonNullElse(modelsTopic, usual.models()));
      return new Cluster(servers, name, topics, properties());
    } catch (IllegalArgumentException e) {
      throw new ParameterException(command.commandLine(), e.getMessage(), e);
    }
  }

  private Map<String, String> properties() {
    if (fromFile == null) { // read once, for it may be a pipe
      fromFile = clientConfigFile == null ? Map.of() : read(clientConfigFile);
    }
    Map<String, String> all = new HashMap<>(fromFile);
    all.putAll(passedThrough);
    return all;
  }

  private static Map<String, String> read(Path file) {
    Properties properties = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      properties.load(reader);
    } catch (NoSuchFileException e) {
      throw new CobraException("--client-config-file " + file + " does not exist.", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new CobraException(
          "--client-config-file %s cannot be read as UTF-8 properties (%s)."
              .formatted(file, e.getMessage()),
          e);
    }
    Map<String, String> all = new HashMap<>();
    // Windows editors begin a file with a byte order mark, which would hide the first key.
    properties.forEach(
        (key, value) -> all.put(key.toString().replace("\ufeff", ""), value.toString()));
    // Meant for other consumers. Here "latest" would skip the records that wait for a model.
    all.keySet().removeIf(key -> key.endsWith("auto.offset.reset"));
    all.forEach(Secrets::remember);
    return all;
  }
}
