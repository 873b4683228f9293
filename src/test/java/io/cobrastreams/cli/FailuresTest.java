package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import io.cobrastreams.cli.console.LogSetup;
import io.cobrastreams.cli.console.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailuresTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          trian                                            | 2 | the nearest is train
          run --lable y                                    | 2 | the nearest is --label
          run --htp-token=hunter2                          | 2 | "--htp-token"; the nearest is --http-token
          run y                                            | 2 | "y" is one too many
          run                                              | 2 | --label COL
          run --role feedback                              | 2 | --label COL
          run --role boss                                  | 2 | --role "boss" is not one of all, training,
          send trainig rows.csv                            | 2 | : "trainig" is not one of training, features,
          run --label y --cut half                         | 2 | or random
          run --label y --coverage 90                      | 2 | between 0 and 1
          run --label y --http-port 70000                  | 2 | 65535
          run --label y --feedback --feedback-window 0s    | 2 | feedback-window
          models                                           | 2 | subcommand
          demo rows.csv                                    | 2 | --label COL
          demo no-such.csv --label y                       | 1 | no-such.csv
          run --config no-such.properties                  | 1 | no-such.properties does not exist
          """)
  void aFailureIsOneLineAndAStatus(String line, int status, String cause) {
    Cobra.Result result = Cobra.run((Object[]) line.split(" "));
    assertThat(result.err()).startsWith("cobra: ").contains(cause).hasLineCount(1);
    assertThat(result.status()).isEqualTo(status);
    assertThat(result.out()).isEmpty();
  }

  @Test
  void verboseAddsTheStackTrace() {
    assertThat(Cobra.run("run", "--verbose").err()).contains("\tat io.cobrastreams");
    LogSetup.verbose(false);
  }

  @Test
  void everyCommandHasHelp() {
    for (String command : SettingsTest.commands().getSubcommands().keySet()) {
      Cobra.Result help = Cobra.run("help", command);
      assertThat(help.out()).startsWith("Usage: cobra " + command);
      assertThat(help.status()).isZero();
    }
    assertThat(Cobra.run("run", "--help").out())
        .containsSubsequence(
            "Everyday options:",
            "--label=",
            "--horizon=",
            "Options:",
            "--role",
            "Fitting:",
            "--epsilon",
            "General:");
    assertThat(Cobra.run().status()).isEqualTo(2);
  }

  @Test
  void aFullDiskIsAFailureButAReaderThatLeftIsNot() {
    assertThat(versionInto("No space left on device"))
        .isEqualTo(
            new Cobra.Result(
                1, "", "cobra: The results cannot be written: No space left on device.\n"));
    assertThat(versionInto("Broken pipe")).isEqualTo(new Cobra.Result(0, "", ""));
  }

  @Test
  void aLogLineHasNoSecretAndCannotBeForged() {
    new Cobra()
        .with("COBRA_HTTP_TOKEN", "from-a-variable")
        .start("run", "--kafka", "ssl.key.password=from-a-flag")
        .await();
    Logger logger = new LoggerContext().getLogger("org.example.Client");
    logger.setLevel(Level.INFO);
    String message =
        "from-a-variable https://me:p@ss@host/ password=\"a b\";\nERROR forged \033[2J";

    String line =
        new LogSetup.LogLine(logger)
            .doLayout(
                new LoggingEvent(
                    "", logger, Level.WARN, message, new IOException("from-a-flag"), null));

    assertThat(line)
        .endsWith(
            " WARN  Client: [hidden] https://[hidden]@host/ password=[hidden];\\nERROR forged \\u001b[2J ([hidden])\n");
  }

  private static Cobra.Result versionInto(String fault) {
    OutputStream broken =
        new OutputStream() {
          @Override
          public void write(int unused) throws IOException {
            throw new IOException(fault);
          }
        };
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(InputStream.nullInputStream(), broken, err, new CompletableFuture<>());
    int status = Main.run(List.of("--version"), Map.of(), terminal);
    return new Cobra.Result(status, "", err.toString(StandardCharsets.UTF_8));
  }
}
