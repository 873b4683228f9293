package io.cobrastreams.format.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CobraException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Reads the texts of schemas: the user's, and our own. */
public final class SchemaFiles {
  private SchemaFiles() {}

  /** Returns the texts of a folder's files with this suffix, at any depth. */
  public static Map<Path, String> read(Path folder, String suffix) {
    if (!Files.isDirectory(folder)) {
      throw new CobraException(
          "The schema folder " + folder + " does not exist. Check --schema-dir.");
    }
    Map<Path, String> texts = new HashMap<>();
    try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : files.filter(path -> path.toString().endsWith(suffix)).toList()) {
        texts.put(file, Files.readString(file).replace("\ufeff", ""));
      }
    } catch (IOException | UncheckedIOException e) {
      throw new CobraException("Cannot read the schemas in " + folder + ": " + e.getMessage(), e);
    }
    return texts;
  }

  /** Returns one of the schemas in our jar. */
  public static String published(String name) {
    try (InputStream in = SchemaFiles.class.getResourceAsStream("/schemas/" + name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
