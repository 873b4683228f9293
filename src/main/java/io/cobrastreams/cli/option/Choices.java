package io.cobrastreams.cli.option;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Words a wrong choice as the help does, where picocli would speak of indexes and constants. */
final class Choices {
  private Choices() {}

  /** Returns any other failure as it is. */
  static ParameterException reworded(ParameterException failure) {
    ArgSpec argument = failure.getArgSpec();
    String word = failure.getValue();
    if (argument == null || word == null) {
      return failure;
    }
    // The type of the value, or of each value in a list.
    Class<?> type = argument.auxiliaryTypes()[0];
    if (!type.isEnum()) {
      return failure;
    }
    String choices =
        Arrays.stream(type.getEnumConstants())
            .map(choice -> choice.toString().toLowerCase(Locale.ROOT))
            .collect(Collectors.joining(", "));
    String option = argument instanceof OptionSpec named ? named.longestName() + " " : "";
    String message = "%s\"%s\" is not one of %s".formatted(option, word, choices);
    return new ParameterException(failure.getCommandLine(), message, failure, argument, word);
  }
}
