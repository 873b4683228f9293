package io.cobrastreams.cli.console;

import io.cobrastreams.feature.Wording;
import io.cobrastreams.training.Progress;
import java.io.PrintWriter;
import java.time.Duration;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Shows progress: on a screen as a bar that is wiped at the end, elsewhere as occasional lines. */
public final class ProgressLine implements Progress, AutoCloseable {
  private static final int WIDTH = 78;
  private static final int LONGEST_STEP = 18;
  private static final int UNKNOWN_END = -1;
  private static final String WIPE = "\r\033[K";
  private static final Duration BETWEEN_LINES = Duration.ofSeconds(3);

  private final String title;
  private final PrintWriter err;
  private final boolean screen;
  private @Nullable ProgressBar bar;
  private long lastLine = System.nanoTime();

  ProgressLine(String title, PrintWriter err, boolean screen) {
    this.title = title;
    this.err = err;
    this.screen = screen;
  }

  @Override
  public synchronized void advanced(String step, int done, int total) {
    String name = Wording.printable(step);
    if (screen) {
      int end = total > 0 ? total : UNKNOWN_END;
      bar = bar == null ? startBar(end) : bar;
      bar.maxHint(end).stepTo(done);
      bar.setExtraMessage(("%-" + LONGEST_STEP + "." + LONGEST_STEP + "s").formatted(name));
    } else if (System.nanoTime() - lastLine >= BETWEEN_LINES.toNanos()) {
      lastLine = System.nanoTime();
      err.println(title + ": " + done + (total > 0 ? " of " + total : "") + " (" + name + ")");
    }
  }

  private ProgressBar startBar(int total) {
    return new ProgressBarBuilder()
        .setTaskName(title)
        .setInitialMax(total)
        .setStyle(ProgressBarStyle.UNICODE_BLOCK)
        .setUpdateIntervalMillis(100)
        .continuousUpdate()
        .hideEta()
        .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
        .build();
  }

  private void draw(String line) {
    err.print(WIPE + line);
    err.flush();
  }

  @Override
  public synchronized void close() {
    if (bar != null) {
      bar.close();
      bar = null;
      draw("");
    }
  }
}
