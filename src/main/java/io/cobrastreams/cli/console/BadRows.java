package io.cobrastreams.cli.console;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.format.file.FileRow;
import java.io.PrintWriter;

/** Reports the first of a file's bad rows, and counts them all. */
public final class BadRows {
  private static final int SHOWN = 10;

  private final String file;
  private final PrintWriter err;
  private long count;

  public BadRows(String file, PrintWriter err) {
    this.file = file;
    this.err = err;
  }

  public void report(FileRow row, BadRecordException fault) {
    if (count++ < SHOWN) {
      err.println(Wording.printable(file + ", " + row.place() + ": " + fault.getMessage()));
    }
  }

  public long count() {
    return count;
  }
}
