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
  private static final long COUNT_MILLIS = 500;
  private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(30);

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
    if (!within(PATIENCE, happened)) {
      throw new IllegalStateException("Waited in vain for " + what + ":\n" + output());
    }
  }

  void awaitLine(String line) throws Exception {
    await(line, () -> output().contains(line));
  }

  /** Tells whether something happens in time. It fails if the process ends first. */
  boolean within(Duration time, Callable<Boolean> happened) throws Exception {
    long deadline = System.nanoTime() + time.toNanos();
    while (!happened.call()) {
      requireAlive();
      if (System.nanoTime() > deadline) {
        return false;
      }
      Thread.sleep(POLL_MILLIS);
    }
    return true;
  }

  /** Waits for a count to reach exactly its target, for as long as it keeps changing. */
  void awaitCount(String what, long target, Callable<Long> count) throws Exception {
    Callable<Boolean> reached =
        () -> {
          Thread.sleep(COUNT_MILLIS);
          return count.call() == target;
        };
    long last = -1;
    long changed = System.nanoTime();
    while (!within(BETWEEN_REPORTS, reached)) {
      long now = count.call();
      System.err.printf("%,d of %,d %s%n", now, target, what);
      changed = now == last ? changed : System.nanoTime();
      last = now;
      if (System.nanoTime() - changed > PATIENCE.toNanos()) {
        throw new IllegalStateException("Waited in vain for " + what + ":\n" + output());
      }
    }
  }

  void requireAlive() {
    if (!process.isAlive()) {
      throw new IllegalStateException("Exit status " + process.exitValue() + ":\n" + output());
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
