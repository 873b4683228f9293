package io.cobrastreams.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The list of commands, and the options that all of them take. */
@Command(
    name = "cobra",
    description =
        "Learns from one Kafka topic, and predicts numbers, classes or forecasts for another.",
    scope = ScopeType.INHERIT,
    versionProvider = CobraCommand.ReleaseNumber.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    descriptionHeading = "%n",
    parameterListHeading = "%n",
    optionListHeading = "",
    commandListHeading = "%nCommands:%n",
    footerHeading = "%n",
    footer = {
      "Any option can also be a key in the --config file, or a variable: --http-port is http-port",
      "or COBRA_HTTP_PORT. A flag overrides a variable, and a variable overrides the file."
    },
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      BrokerCommand.class,
      SendCommand.class,
      TailCommand.class,
      ModelsCommand.class,
      SampleCommand.class,
      TrainCommand.class,
      PredictCommand.class,
      ForecastCommand.class,
      EvaluateCommand.class,
      ReproduceCommand.class
    })
final class CobraCommand implements Callable<Integer> {
  private static final int LAST = 1000;

  @Spec private CommandSpec spec;

  // Settings reads the file before the arguments are parsed; this declares the option.
  @Option(
      names = "--config",
      paramLabel = "FILE",
      scope = ScopeType.INHERIT,
      order = LAST,
      description = "Read settings from this .properties file.")
  @Nullable Path config;

  @Option(
      names = {"-v", "--verbose"},
      scope = ScopeType.INHERIT,
      order = LAST + 1,
      description = "Log more, Kafka's messages too, and show stack traces.")
  private boolean verbose;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      order = LAST + 2,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      order = LAST + 3,
      description = "Show the version.")
  boolean version;

  boolean verbose() {
    return verbose;
  }

  @Override
  public Integer call() {
    spec.commandLine().usage(spec.commandLine().getErr());
    return ExitCode.USAGE;
  }

  static final class ReleaseNumber implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"cobra-streams " + Main.version()};
    }
  }
}
