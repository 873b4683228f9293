package io.cobrastreams.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Spells what a script can rely on in the command line, one fact a line. */
final class CommandFacts {
  private CommandFacts() {}

  static Stream<String> of(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    String name = spec.qualifiedName();
    Stream<String> own =
        spec.args().stream()
            .filter(argument -> !argument.inherited())
            .flatMap(argument -> facts(argument).map(fact -> name + " " + fact));
    return Stream.of(
            Stream.of(name),
            own,
            command.getSubcommands().values().stream().flatMap(CommandFacts::of))
        .flatMap(facts -> facts);
  }

  private static Stream<String> facts(ArgSpec argument) {
    Stream<String> names =
        argument instanceof OptionSpec option
            ? spellings(option)
            : choicesSoFar(argument.paramLabel());
    return names.flatMap(name -> values(argument).map(value -> (name + " " + value).strip()));
  }

  /** A parameter of a|b|c keeps the promise of a|b. */
  private static Stream<String> choicesSoFar(String label) {
    List<String> choices = List.of(label.split("\\|", -1));
    return IntStream.rangeClosed(1, choices.size())
        .mapToObj(count -> String.join("|", choices.subList(0, count)));
  }

  private static Stream<String> spellings(OptionSpec option) {
    return Arrays.stream(option.names())
        .flatMap(
            name ->
                option.negatable()
                    ? Stream.of(name, name.replace("--", "--no-"))
                    : Stream.of(name));
  }

  private static Stream<String> values(ArgSpec argument) {
    Object[] choices = argument.auxiliaryTypes()[0].getEnumConstants();
    if (choices != null) {
      return Arrays.stream(choices).map(choice -> choice.toString().toLowerCase(Locale.ROOT));
    }
    return Stream.of(argument.isOption() && !argument.typeInfo().isBoolean() ? "VALUE" : "");
  }
}
