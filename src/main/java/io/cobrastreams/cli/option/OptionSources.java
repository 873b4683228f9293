package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.Secrets;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * Lays the flags over the variables, and those over the file. A setting becomes the flag that it
 * stands for, so all three are converted and checked alike. picocli's default providers would not
 * do: they expand {@code ${...}} in a password, and make a switch flip a setting that is on.
 */
public final class OptionSources {
  private static final String KAFKA = "kafka";
  private static final String PREFIX = "COBRA_";
  private static final Set<String> NOT_SETTINGS =
      Set.of("COBRA_CONFIG", "COBRA_JAVA_OPTS", "COBRA_CLASSPATH");

  /** Kubernetes sets such variables for every service whose name starts with cobra. */
  private static final Pattern SERVICE_LINK =
      Pattern.compile(
          "\\w*(_SERVICE_(HOST|PORT\\w*)=.*|_PORT_\\d+_(TCP|UDP)\\w*=.*|_PORT=(tcp|udp)://.*)");

  private record Value(String text, String source) {}

  private final Set<String> known;
  private final List<String> flags;
  private final Map<String, Value> values = new TreeMap<>();

  private OptionSources(CommandLine cobra, List<String> args) {
    known = options(cobra).map(OptionSources::key).collect(Collectors.toCollection(TreeSet::new));
    known.removeAll(Set.of(KAFKA, "config"));
    flags = args.stream().takeWhile(arg -> !arg.equals("--")).toList();
  }

  /** Parses the arguments, with the settings filling in for the options that they leave out. */
  public static ParseResult parse(
      CommandLine cobra, List<String> args, Map<String, String> environment) {
    OptionSources settings = new OptionSources(cobra, args);
    if (!settings.wantsHelp()) {
      settings.file(environment).ifPresent(settings::readFile);
      settings.readVariables(environment);
    }
    commands(cobra)
        .forEach(
            command ->
                command.preprocessor(
                    (rest, spec, option, info) -> {
                      settings.addFlags(command, rest);
                      return false;
                    }));
    try {
      return cobra.parseArgs(args.toArray(String[]::new));
    } catch (ParameterException e) {
      throw settings.withSource(Choices.reworded(e));
    }
  }

  /** Returns the options of all commands that a setting can stand for. */
  public static Stream<OptionSpec> options(CommandLine cobra) {
    return commands(cobra)
        .flatMap(command -> command.options().stream())
        .filter(option -> !option.usageHelp() && !option.versionHelp());
  }

  /** Keeps the secrets among the given options out of logs and errors. */
  public static void rememberSecrets(ParseResult parsed) {
    for (OptionSpec option : parsed.matchedOptions()) {
      Object value = option.getValue();
      if (value instanceof Map<?, ?> map) {
        map.forEach((name, each) -> Secrets.remember(String.valueOf(name), String.valueOf(each)));
      } else {
        option.originalStringValues().forEach(each -> Secrets.remember(key(option), each));
      }
    }
    parsed.subcommands().forEach(OptionSources::rememberSecrets);
  }

  public static String key(OptionSpec option) {
    return option.longestName().replaceFirst("^-+", "");
  }

  private static Stream<CommandSpec> commands(CommandLine command) {
    return Stream.concat(
        Stream.of(command.getCommandSpec()),
        command.getSubcommands().values().stream().flatMap(OptionSources::commands));
  }

  private boolean wantsHelp() {
    return flags.contains("--help") || flags.contains("-h");
  }

  private Optional<String> file(Map<String, String> environment) {
    String file = environment.getOrDefault("COBRA_CONFIG", "");
    for (int i = 0; i < flags.size(); i++) {
      if (flags.get(i).startsWith("--config=")) {
        file = flags.get(i).substring("--config=".length());
      } else if (flags.get(i).equals("--config") && i + 1 < flags.size()) {
        file = flags.get(i + 1);
      }
    }
    return Optional.of(file).filter(name -> !name.isEmpty());
  }

  private void readFile(String file) {
    Properties properties = load(Path.of(file));
    for (String key : new TreeSet<>(properties.stringPropertyNames())) {
      if (!known.contains(key) && !key.startsWith(KAFKA + ".")) {
        throw new UsageException(
            "%s: there is no setting \"%s\"; the nearest is %s."
                .formatted(file, key, Names.nearest(key, known).orElseThrow()));
      }
      put(key, properties.getProperty(key).strip(), key + " in " + file);
    }
  }

  private static Properties load(Path file) {
    if (!Files.exists(file)) {
      throw new CobraException("The settings file " + file + " does not exist. Check --config.");
    }
    try (BOMInputStream bytes =
        BOMInputStream.builder()
            .setInputStream(Files.newInputStream(file))
            .setByteOrderMarks(ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
            .get()) {
      Charset charset =
          bytes.hasBOM() ? Charset.forName(bytes.getBOMCharsetName()) : StandardCharsets.UTF_8;
      Reader text = new InputStreamReader(bytes, charset.newDecoder());
      Properties properties = new Properties();
      properties.load(text);
      return properties;
    } catch (CharacterCodingException e) {
      throw new CobraException("The settings file " + file + " is not UTF-8. Save it as such.", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new CobraException(
          "The settings file " + file + " cannot be read: " + e.getMessage(), e);
    }
  }

  private void readVariables(Map<String, String> environment) {
    new TreeMap<>(environment)
        .forEach(
            (name, value) -> {
              if (name.startsWith(PREFIX)
                  && !NOT_SETTINGS.contains(name)
                  && !SERVICE_LINK.matcher(name + "=" + value).matches()) {
                put(keyOfVariable(name), value, name);
              }
            });
  }

  private String keyOfVariable(String name) {
    String words = name.substring(PREFIX.length()).toLowerCase(Locale.ROOT);
    String key = words.replace('_', '-');
    if (known.contains(key)) {
      return key;
    }
    if (words.startsWith(KAFKA + "_")) {
      // The convention of Kafka's own images: _ is a dot, __ an underscore, ___ a dash.
      return words.replace("___", "-").replace('_', '.').replace("..", "_");
    }
    String nearest = Names.nearest(key, known).orElseThrow();
    throw new UsageException(
        "The variable %s is not a setting; the nearest is %s."
            .formatted(name, PREFIX + nearest.replace('-', '_').toUpperCase(Locale.ROOT)));
  }

  /** An empty value sets nothing, since templates leave one where they have nothing to say. */
  private void put(String key, String text, String source) {
    if (!text.isEmpty()) {
      values.put(key, new Value(text, source));
      Secrets.remember(key, text);
    }
  }

  private void addFlags(CommandSpec command, Stack<String> rest) {
    for (OptionSpec option : command.options()) {
      String key = key(option);
      if (option.inherited()) {
        continue;
      }
      if (key.equals(KAFKA)) {
        // These are parsed before the user's own, so a flag overrides them key by key.
        values.forEach(
            (name, value) -> {
              if (name.startsWith(KAFKA + ".")) {
                rest.push("--kafka=" + name.substring(KAFKA.length() + 1) + "=" + value.text());
              }
            });
      } else {
        applied(option).ifPresent(value -> rest.push("--" + key + "=" + value.text()));
      }
    }
  }

  private Optional<Value> applied(OptionSpec option) {
    Set<String> names = new TreeSet<>(List.of(option.names()));
    names.add("--no-" + key(option));
    boolean given = flags.stream().anyMatch(flag -> names.contains(flag.replaceFirst("=.*", "")));
    return given ? Optional.empty() : Optional.ofNullable(values.get(key(option)));
  }

  private ParameterException withSource(ParameterException failure) {
    if (!(failure.getArgSpec() instanceof OptionSpec option)) {
      return failure;
    }
    return applied(option)
        .map(value -> failure.getMessage() + " (set by " + value.source() + ")")
        .map(message -> new ParameterException(failure.getCommandLine(), message, failure))
        .orElse(failure);
  }
}
