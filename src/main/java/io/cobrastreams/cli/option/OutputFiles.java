package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.CobraException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Checks of a file that a command is to write. */
final class OutputFiles {
  private OutputFiles() {}

  /** Fails now for what would fail only after minutes of fitting. */
  static void check(String option, String content, Path file, Path... inputs) {
    if (Files.isDirectory(file)) {
      throw new UsageException(option + " must name a file, but " + file + " is a folder.");
    }
    Path folder = file.toAbsolutePath().resolve("..").normalize();
    if (!Files.isDirectory(folder) || !Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new CobraException(
          "The "
              + content
              + " cannot be written to "
              + file
              + ". Check that its folder exists and is yours.");
    }
    for (Path input : inputs) {
      if (isSameFile(file, input)) {
        throw new UsageException(option + " would overwrite " + input + ". Name another file.");
      }
    }
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException oneIsMissing) {
      return false;
    }
  }
}
