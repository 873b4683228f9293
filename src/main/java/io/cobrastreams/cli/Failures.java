package io.cobrastreams.cli;

import io.cobrastreams.cli.console.Secrets;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Wording;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntSupplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever a command throws into one message and an exit status. */
final class Failures {
  private final Terminal terminal;
  private final CommandLine cobra;

  Failures(Terminal terminal, CommandLine cobra) {
    this.terminal = terminal;
    this.cobra = cobra;
  }

  int guard(IntSupplier command) {
    try {
      try {
        return command.getAsInt();
      } finally {
        terminal.out().flush();
      }
    } catch (ParameterException e) {
      String help = e.getCommandLine().getCommandSpec().qualifiedName() + " --help";
      return report(sentence(misuse(e)) + " See '" + help + "'.", e, ExitCode.USAGE);
    } catch (RuntimeException | Error e) {
      return report(e instanceof CommandLine.ExecutionException ? causeOf(e) : e);
    }
  }

  private int report(Throwable failure) {
    if (find(failure, Terminal.ReaderLeft.class).isPresent()) {
      return ExitCode.OK;
    }
    boolean usage = find(failure, UsageException.class).isPresent();
    return report(describe(failure), failure, usage ? ExitCode.USAGE : ExitCode.SOFTWARE);
  }

  private int report(String message, Throwable failure, int status) {
    terminal.err().println("cobra: " + Wording.printable(Secrets.hide(message)));
    if (cobra.<CobraCommand>getCommand().verbose()) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      terminal.err().print(Secrets.hide(trace.toString()));
    }
    terminal.err().flush();
    return status;
  }

  private static String describe(Throwable failure) {
    return find(failure, CobraException.class)
        .map(Failures::messageOf)
        .or(() -> find(failure, OutOfMemoryError.class).map(e -> outOfMemory()))
        .or(() -> find(failure, IOException.class).map(Failures::describeIo))
        .orElseGet(
            () ->
                sentence("Unexpected " + ExceptionUtils.getRootCauseMessage(failure))
                    + " Run again with --verbose to see where.");
  }

  private static String outOfMemory() {
    return "Java ran out of memory with a heap of %d MB. Give it more, as in COBRA_JAVA_OPTS=-Xmx8g."
        .formatted(Runtime.getRuntime().maxMemory() >> 20);
  }

  private static String describeIo(IOException failure) {
    if (failure instanceof NoSuchFileException missing) {
      return missing.getFile() + " does not exist. Check the path.";
    }
    if (failure instanceof AccessDeniedException denied) {
      return "Access to " + denied.getFile() + " is denied. Check its permissions.";
    }
    return sentence("Reading or writing failed: " + messageOf(failure));
  }

  private static String misuse(ParameterException failure) {
    if (!(failure instanceof UnmatchedArgumentException unmatched)
        || unmatched.getUnmatched().isEmpty()) {
      return messageOf(failure);
    }
    CommandSpec command = failure.getCommandLine().getCommandSpec();
    String word = unmatched.getUnmatched().get(0);
    if (unmatched.isUnknownOption()) {
      // What follows the name may be a secret.
      return unknown("option", word.replaceFirst("=.*", ""), command.optionsMap().keySet());
    }
    return command.subcommands().isEmpty()
        ? "The argument \"" + word + "\" is one too many"
        : unknown("command", word, command.subcommands().keySet());
  }

  private static String unknown(String kind, String word, Collection<String> known) {
    List<String> spelledOut = known.stream().filter(name -> name.length() > 2).toList();
    return "There is no %s \"%s\"".formatted(kind, word)
        + Names.nearest(word, spelledOut).map(name -> "; the nearest is " + name).orElse("");
  }

  private static String sentence(String text) {
    return text.endsWith(".") || text.endsWith("?") ? text : text + ".";
  }

  private static String messageOf(Throwable failure) {
    return Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }

  private static Throwable causeOf(Throwable failure) {
    return Objects.requireNonNullElse(failure.getCause(), failure);
  }

  private static <T extends Throwable> Optional<T> find(Throwable failure, Class<T> type) {
    return Optional.ofNullable(ExceptionUtils.throwableOfType(failure, type));
  }
}
