package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A program in a process of its own, as a user would start it. */
public final class Launched implements AutoCloseable {
  public static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Path out;
  private final Path err;
  private final Process process;

  /** Starts a program in a folder. Each argument is taken as its {@code toString()}. */
  public Launched(Path folder, Map<String, String> variables, Object... command)
      throws IOException {
    out = Files.createTempFile("cobra", ".out");
    err = Files.createTempFile("cobra", ".err");
    ProcessBuilder builder =
        new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches("COBRA_.*|.*JAVA_(TOOL_)?OPTIONS"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().putAll(variables);
    process = builder.start();
    process.getOutputStream().close();
  }

  public static Cobra.Result run(Path folder, Map<String, String> variables, Object... command)
      throws Exception {
    try (Launched launched = new Launched(folder, variables, command)) {
      return launched.end();
    }
  }

  /** Waits for the standard output to match, and returns the match. */
  public String awaitOutput(String pattern) throws IOException {
    Pattern wanted = Pattern.compile(pattern);
    await()
        .atMost(PATIENCE)
        .until(() -> !process.isAlive() || wanted.matcher(Files.readString(out)).find());
    Matcher found = wanted.matcher(Files.readString(out));
    assertThat(found.find()).as(Files.readString(err)).isTrue();
    return found.group();
  }

  /** Returns the standard error so far. */
  public String log() {
    try {
      return Files.readString(err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGTERM. */
  public Cobra.Result terminate() throws Exception {
    process.destroy();
    return end();
  }

  Cobra.Result end() throws Exception {
    boolean ended = process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(ended).as(Files.readString(out) + Files.readString(err)).isTrue();
    return new Cobra.Result(process.exitValue(), Files.readString(out), Files.readString(err));
  }

  @Override
  public void close() throws IOException {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
    Files.delete(out);
    Files.delete(err);
  }
}
