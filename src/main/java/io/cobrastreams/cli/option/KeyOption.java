package io.cobrastreams.cli.option;

import io.cobrastreams.format.file.KeyColumn;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of the commands that learn from a file, or send it. */
public final class KeyOption {
  @Option(
      names = "--key",
      paramLabel = "COL",
      description =
          "The column that is each record's key. Labels are joined to features by it, and change"
              + " events update and delete rows by it.")
  private @Nullable String column;

  /** Returns the column, for one file; null if none was named. */
  public @Nullable KeyColumn column() {
    return column == null ? null : new KeyColumn(column);
  }
}
