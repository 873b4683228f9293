package io.cobrastreams.cli;

import io.cobrastreams.cli.console.LogSetup;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.option.OptionSections;
import io.cobrastreams.cli.option.OptionSources;
import io.cobrastreams.cli.option.TrainingOptions;
import java.lang.reflect.Constructor;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.IFactory;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParseResult;

/** The entry point of the {@code cobra} command. */
public final class Main {
  private Main() {}

  /** Runs one command and exits with its status. */
  public static void main(String[] args) {
    LogSetup.install();
    turnVectorsOn();
    System.exit(run(List.of(args), System.getenv(), Terminal.system()));
  }

  /**
   * Loads the Vector API's module, as the launcher's {@code --add-exports} allows. {@code
   * --add-modules} would do the same, but makes Java start every command with a warning that no
   * flag turns off.
   */
  private static void turnVectorsOn() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, "jdk.incubator.vector");
    } catch (ReflectiveOperationException e) {
      // Scoring works without it, and says so.
    }
  }

  /** Runs one command and returns its exit status. */
  static int run(List<String> args, Map<String, String> environment, Terminal terminal) {
    CommandLine cobra = commands(terminal);
    Failures failures = new Failures(terminal, cobra);
    return failures.guard(
        () -> {
          ParseResult parsed = OptionSources.parse(cobra, helpAsFlag(args), environment);
          OptionSources.rememberSecrets(parsed);
          LogSetup.verbose(cobra.<CobraCommand>getCommand().verbose());
          TrainingOptions.warnOfRepeatedEntity(parsed, terminal.err());
          return new CommandLine.RunLast().execute(parsed);
        });
  }

  /** Reads {@code help train} as {@code train --help}. */
  private static List<String> helpAsFlag(List<String> args) {
    return args.indexOf("help") == 0
        ? Stream.concat(args.stream().skip(1), Stream.of("--help")).toList()
        : args;
  }

  static CommandLine commands(Terminal terminal) {
    CommandLine cobra = new CommandLine(new CobraCommand(), factory(terminal));
    cobra.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, new OptionSections());
    return cobra
        .setHelpSectionMap(cobra.getHelpSectionMap())
        .setOut(terminal.out())
        .setErr(terminal.err())
        .setColorScheme(Help.defaultColorScheme(terminal.ansi()))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setExpandAtFiles(false)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(28);
  }

  /** Gives the terminal to each command or mixin whose constructor asks for it. */
  private static IFactory factory(Terminal terminal) {
    return new IFactory() {
      @Override
      public <K> K create(Class<K> type) throws Exception {
        for (Constructor<?> constructor : type.getDeclaredConstructors()) {
          if (List.of(constructor.getParameterTypes()).equals(List.of(Terminal.class))) {
            return type.cast(constructor.newInstance(terminal));
          }
        }
        return CommandLine.defaultFactory().create(type);
      }
    };
  }

  /** Returns the release's number, which the jar's manifest holds. */
  static String version() {
    return Objects.requireNonNullElse(
        Main.class.getPackage().getImplementationVersion(), "unpackaged");
  }
}
