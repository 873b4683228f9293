package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.option.OptionSources;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class SettingsTest {
  @TempDir Path folder;

  @Test
  void aFlagOverridesAVariableWhichOverridesTheFile() throws IOException {
    Path file = file("name = file  ");
    Map<String, String> variable = Map.of("COBRA_NAME", "variable");
    assertThat(name(Map.of(), "run", "--config", file)).isEqualTo("file");
    assertThat(name(variable, "--config=" + file, "run")).isEqualTo("variable");
    assertThat(name(variable, "run", "--name=flag", "--config", file)).isEqualTo("flag");
    assertThat(name(Map.of("COBRA_CONFIG", file.toString(), "COBRA_NAME", ""), "models", "list"))
        .isEqualTo("file");
  }

  @Test
  void aListIsReplacedWholeAndASwitchIsNeverFlipped() {
    Map<String, String> variables =
        Map.of("COBRA_IGNORE", "a,b", "COBRA_FEEDBACK", "true", "COBRA_FEEDBACK_TRAINS", "false");
    assertThat(SettingsTest.<List<String>>valueOf("--ignore", variables, "run"))
        .containsExactly("a", "b");
    assertThat(SettingsTest.<List<String>>valueOf("--ignore", variables, "run", "--ignore", "c"))
        .containsExactly("c");
    assertThat(isOn("--feedback", variables, "run")).isTrue();
    assertThat(isOn("--feedback", variables, "run", "--feedback")).isTrue();
    assertThat(isOn("--feedback", variables, "run", "--feedback=false")).isFalse();
    for (String name : List.of("feedback-trains", "gate")) {
      String variable = "COBRA_" + name.replace('-', '_').toUpperCase(Locale.ROOT);
      assertThat(isOn("--" + name, Map.of(variable, "false"), "run")).isFalse();
      assertThat(isOn("--" + name, Map.of(variable, "true"), "run")).isTrue();
      assertThat(isOn("--" + name, Map.of(variable, "false"), "run", "--" + name)).isTrue();
      assertThat(isOn("--" + name, Map.of(variable, "true"), "run", "--no-" + name)).isFalse();
    }
  }

  @Test
  void aSettingFillsARequiredOption() {
    assertThat(SettingsTest.<Path>valueOf("--output", Map.of("COBRA_OUTPUT", "m"), "train", "f"))
        .isEqualTo(Path.of("m"));
  }

  @Test
  void kafkaSettingsPassThroughAndOverrideEachOtherKeyByKey() throws IOException {
    Path file = file("kafka.a=1\nkafka.b.c=1\nkafka.d=1\nkafka.jaas=x password=\"${y}=,\";");
    Map<String, String> variables =
        Map.of("COBRA_KAFKA_B_C", "2", "COBRA_KAFKA_E__F___G", "2", "COBRA_KAFKA_PORT", "1234");
    assertThat(
            SettingsTest.<Map<String, String>>valueOf(
                "--kafka", variables, "run", "--config", file, "--kafka", "d=3"))
        .isEqualTo(
            Map.of("a", "1", "b.c", "2", "d", "3", "e_f-g", "2", "jaas", "x password=\"${y}=,\";"));
  }

  @Test
  void theFileMayHaveAByteOrderMarkAndAccents() throws IOException {
    for (byte[] bytes :
        List.of("\ufefflabel=qualité\r\n".getBytes(UTF_8), "label=qualité".getBytes(UTF_16))) {
      Path file = Files.write(folder.resolve("marked.properties"), bytes);
      assertThat(SettingsTest.<String>valueOf("--label", Map.of(), "run", "--config", file))
          .isEqualTo("qualité");
    }
  }

  @Test
  void keysOfOtherCommandsAndKubernetesLinksArePassedOver() throws IOException {
    Map<String, String> variables =
        Map.of(
            "COBRA_SERVICE_HOST", "10.0.0.1",
            "COBRA_PORT", "tcp://10.0.0.1:8080",
            "COBRA_HTTP_PORT", "tcp://10.0.0.1:8080",
            "COBRA_SCORER_PORT_8080_TCP_PROTO", "tcp",
            "COBRA_JAVA_OPTS", "-Xmx1g");
    assertThat(name(variables, "run", "--config", file("replications=3"))).isEqualTo("cobra");
  }

  @Test
  void anUnknownKeyOrVariableIsAnErrorThatNamesTheNearest() throws IOException {
    Path file = file("bootstrap.servers=x");
    assertThat(Cobra.run("run", "--config", file))
        .isEqualTo(
            new Cobra.Result(
                2,
                "",
                "cobra: "
                    + file
                    + ": there is no setting \"bootstrap.servers\"; the nearest is bootstrap-servers.\n"));
    assertThat(new Cobra().with("COBRA_LABLE", "y").start("run").await().err())
        .contains("COBRA_LABLE is not a setting; the nearest is COBRA_LABEL.");
    assertThat(new Cobra().with("COBRA_LABLE", "y").start("run", "--help").await().status())
        .isZero();
  }

  @Test
  void aBadValueIsTracedToItsSource() {
    Cobra.Result result = new Cobra().with("COBRA_THREADS", "many").start("run").await();
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("'many'", "set by COBRA_THREADS").hasLineCount(1);
  }

  static CommandLine commands() {
    OutputStream nowhere = OutputStream.nullOutputStream();
    return Main.commands(
        new Terminal(InputStream.nullInputStream(), nowhere, nowhere, new CompletableFuture<>()));
  }

  /** Returns what an option of the innermost command comes to. */
  static <T> T valueOf(String option, Map<String, String> variables, Object... args) {
    List<String> words = Arrays.stream(args).map(String::valueOf).toList();
    List<CommandLine> chain = OptionSources.parse(commands(), words, variables).asCommandLineList();
    return chain.get(chain.size() - 1).getCommandSpec().findOption(option).getValue();
  }

  private static String name(Map<String, String> variables, Object... args) {
    return valueOf("--name", variables, args);
  }

  private static boolean isOn(String option, Map<String, String> variables, Object... args) {
    return valueOf(option, variables, args);
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("cobra.properties"), text);
  }
}
