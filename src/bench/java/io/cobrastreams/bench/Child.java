package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** A process of the benchmark's own. What it prints is kept, and shown if it fails. */
final class Child implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final long POLL_MILLIS = 20;

  private final Process process;
  private final Path log;

  Child(ProcessBuilder command, Path log) throws IOException {
    this.log = log;
    process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  /** Returns the heap and collector options that the process's Java was given. */
  List<String> tuning() {
    String[] arguments = process.info().arguments().orElseThrow();
    return List.of(arguments).stream().filter(argument -> argument.startsWith("-X")).toList();
  }

  /** Waits for something that cannot happen once the process has ended. */
  void await(String what, Callable<Boolean> happened) throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!happened.call()) {
      if (!process.isAlive() || System.nanoTime() > deadline) {
        throw new IllegalStateException("Waited in vain for " + what + ":\n" + output());
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** Waits for the process to succeed, and returns its last line. */
  String finish() throws InterruptedException {
    if (process.waitFor() != 0) {
      throw new IllegalStateException("Exit status " + process.exitValue() + ":\n" + output());
    }
    return output().lines().reduce("", (before, line) -> line);
  }

  /** Collects the process's garbage, and returns the megabytes that are left. */
  double liveMegabytes() throws Exception {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    ProcessBuilder count = new ProcessBuilder(jcmd, "" + process.pid(), "GC.class_histogram");
    try (Child histogram = new Child(count, Path.of(log + ".heap"))) {
      return Long.parseLong(histogram.finish().strip().split("\\s+")[2]) / (double) (1 << 20);
    }
  }

  private String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 30, TimeUnit.SECONDS).join();
    process.destroyForcibly().onExit().join();
  }
}
