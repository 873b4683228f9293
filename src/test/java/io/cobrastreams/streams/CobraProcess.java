package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Main;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** A cobra command in a JVM of its own, which a test can stop, freeze or kill. */
final class CobraProcess implements AutoCloseable {
  private static final List<String> LEAN =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xmx512m");
  private static final Pattern SERVER = Pattern.compile("http://[\\d.:]+");

  private final Process process;
  private final Path log;

  private CobraProcess(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  /** Starts a command in a folder. Words that begin with -D or -X go to Java. */
  static CobraProcess start(Path folder, Map<String, String> variables, List<String> words) {
    Predicate<String> forJava = word -> word.startsWith("-D") || word.startsWith("-X");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(LEAN);
    words.stream().filter(forJava).forEach(command::add);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    words.stream().filter(forJava.negate()).forEach(command::add);
    return spawn(folder, variables, command);
  }

  /** Starts a command of another build, by its launcher. */
  static CobraProcess launch(
      Path launcher, Path folder, Map<String, String> variables, List<String> words) {
    Map<String, String> all = new HashMap<>(variables);
    all.put("JAVA_HOME", System.getProperty("java.home"));
    all.put("COBRA_JAVA_OPTS", String.join(" ", LEAN));
    List<String> command = new ArrayList<>(words);
    command.add(0, launcher.toString());
    return spawn(folder, all, command);
  }

  private static CobraProcess spawn(
      Path folder, Map<String, String> variables, List<String> command) {
    try {
      Path log = Files.createTempFile(Files.createDirectories(folder), "cobra", ".log");
      ProcessBuilder builder =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile());
      builder.environment().keySet().removeIf(name -> name.startsWith("COBRA_"));
      builder.environment().putAll(variables);
      return new CobraProcess(builder.start(), log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String log() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  CobraProcess awaitLog(String text) {
    eventually().until(() -> !process.isAlive() || log().contains(text));
    assertThat(log()).contains(text);
    return this;
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Returns the address of its HTTP server, once it has printed one. */
  Optional<URI> server() {
    return SERVER.matcher(log()).results().findFirst().map(found -> URI.create(found.group()));
  }

  int awaitExit() {
    eventually().until(() -> !process.isAlive());
    return process.exitValue();
  }

  /** Sends SIGTERM, and requires a clean exit. */
  void stop() {
    process.destroy();
    assertThat(awaitExit()).as(this::log).isZero();
  }

  /** Sends SIGKILL. */
  void kill() {
    assertThat(process.isAlive()).as(this::log).isTrue();
    close();
  }

  void signal(String name) throws IOException, InterruptedException {
    String shell = Prerequisites.program("sh").toString();
    assertThat(
            new ProcessBuilder(shell, "-c", "kill -" + name + " " + process.pid())
                .start()
                .waitFor())
        .isZero();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
