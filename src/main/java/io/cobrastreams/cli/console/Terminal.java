package io.cobrastreams.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CobraException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.commons.io.output.ProxyOutputStream;
import picocli.CommandLine.Help.Ansi;

/** What a command has of the world: three UTF-8 streams, and the request to stop. */
public final class Terminal {
  private final InputStream in;
  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean outIsScreen;
  private final boolean errIsScreen;
  private final Supplier<CompletableFuture<Void>> stop;

  /** Uses streams that are not screens; {@code stop} stands for Ctrl-C. */
  public Terminal(
      InputStream in, OutputStream out, OutputStream err, CompletableFuture<Void> stop) {
    this(in, out, err, "", () -> stop);
  }

  private Terminal(
      InputStream in,
      OutputStream out,
      OutputStream err,
      String screens,
      Supplier<CompletableFuture<Void>> stop) {
    this.in = in;
    this.out = new PrintWriter(new Strict(out), false, UTF_8);
    this.err = new PrintWriter(err, true, UTF_8);
    this.outIsScreen = screens.contains("out");
    this.errIsScreen = screens.contains("err");
    this.stop = stop;
  }

  public static Terminal system() {
    // Java cannot tell which of its streams are screens, so the launcher says.
    String screens = System.getProperty("cobra.screens", "");
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    return new Terminal(System.in, out, System.err, screens, StopSignals::listen);
  }

  public InputStream in() {
    return in;
  }

  /** Returns where results go. It is buffered, and a write that fails ends the command. */
  public PrintWriter out() {
    return out;
  }

  /** Returns where notes and progress go. Each line is flushed. */
  public PrintWriter err() {
    return err;
  }

  /** Tells whether results may be colored. */
  public Ansi ansi() {
    return outIsScreen && System.getenv().getOrDefault("NO_COLOR", "").isEmpty()
        ? Ansi.ON
        : Ansi.OFF;
  }

  /** Shows the progress of long work until it is closed. */
  public ProgressLine progress(String title) {
    return new ProgressLine(title, err, errIsScreen);
  }

  /**
   * Returns what completes on SIGTERM or Ctrl-C. Once a command has asked for this, the first such
   * signal no longer ends the process: the command winds down and returns its own status.
   */
  public CompletableFuture<Void> stopRequested() {
    return stop.get();
  }

  /** The program that read our results has gone, as {@code head} does. That is no failure. */
  public static final class ReaderLeft extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  /** Throws unchecked, since a PrintWriter would swallow the news of a full disk. */
  private static final class Strict extends ProxyOutputStream {
    Strict(OutputStream out) {
      super(out);
    }

    @Override
    protected void handleIOException(IOException e) {
      if (String.valueOf(e.getMessage()).contains("Broken pipe")) {
        throw new ReaderLeft();
      }
      throw new CobraException("The results cannot be written: " + e.getMessage() + ".", e);
    }
  }
}
