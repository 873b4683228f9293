package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.cli.console.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Runs one command in this process, and captures what it prints. */
public final class Cobra implements AutoCloseable {
  /** How a command ended. */
  public record Result(int status, String out, String err) {}

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final CompletableFuture<Void> stop = new CompletableFuture<>();
  private final CompletableFuture<Integer> status = new CompletableFuture<>();
  private final Map<String, String> environment = new HashMap<>();
  private byte[] input = {};

  /** Runs a command to its end. Each argument is taken as its {@code toString()}. */
  public static Result run(Object... args) {
    return new Cobra().start(args).await();
  }

  /** Sets a variable. */
  public Cobra with(String variable, String value) {
    environment.put(variable, value);
    return this;
  }

  /** Sets the standard input. */
  public Cobra reading(byte[] bytes) {
    input = bytes;
    return this;
  }

  /** Starts the command on a thread of its own. */
  public Cobra start(Object... args) {
    List<String> words = Arrays.stream(args).map(String::valueOf).toList();
    Terminal terminal = new Terminal(new ByteArrayInputStream(input), out, err, stop);
    status.completeAsync(
        () -> Main.run(words, environment, terminal), task -> new Thread(task, "cobra").start());
    return this;
  }

  /** Returns the standard output so far. */
  public String out() {
    return out.toString(UTF_8);
  }

  /** Returns the standard error so far, without the log. */
  public String err() {
    return err.toString(UTF_8);
  }

  /** Waits for the command to end. */
  public Result await() {
    return new Result(status.join(), out(), err());
  }

  /** Presses Ctrl-C, and waits for the command to end. */
  public Result stop() {
    stop.complete(null);
    return await();
  }

  @Override
  public void close() {
    stop();
  }
}
