package io.cobrastreams.format.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file on disk, for the forms that keep their table of contents at the end. */
record SeekableFile(Path path, boolean temporary) implements Closeable {
  /** Takes the file if the content is a plain one's, and else copies the content to disk. */
  static SeekableFile of(@Nullable Path plain, InputStream content) throws IOException {
    if (plain != null) {
      return new SeekableFile(plain, false);
    }
    SeekableFile copy = new SeekableFile(Files.createTempFile("cobra-", ".input"), true);
    try (OutputStream out = Files.newOutputStream(copy.path)) {
      content.transferTo(out);
      return copy;
    } catch (IOException e) {
      copy.close();
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    if (temporary) {
      Files.deleteIfExists(path);
    }
  }
}
