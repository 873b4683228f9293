package io.cobrastreams.model.stored;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.machine.imported.Library;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Moves a model's bytes to and from a file. */
public final class ModelFiles {
  private ModelFiles() {}

  public static byte[] read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      // Look at the start first: a data file given by mistake may be larger than the heap.
      byte[] start = in.readNBytes(Library.TELLING_BYTES);
      boolean ours = ModelFormat.hasMagic(start);
      if (!ours && !Library.mayBeForeign(start)) {
        return start;
      }
      byte[] rest = ours ? in.readAllBytes() : in.readNBytes(Library.MOST_BYTES);
      return ByteBuffer.allocate(start.length + rest.length).put(start).put(rest).array();
    } catch (IOException e) {
      throw new CobraException("Cannot read the model " + file + ": " + cause(e) + ".", e);
    }
  }

  public static void write(Path file, byte[] bytes) {
    try {
      if (!Files.exists(file)) {
        replace(file, bytes);
      } else if (Files.isRegularFile(file)) {
        replace(file.toRealPath(), bytes);
      } else {
        Files.write(file, bytes); // a pipe or a device must stay one
      }
    } catch (IOException e) {
      throw new CobraException("Cannot write the model " + file + ": " + cause(e) + ".", e);
    }
  }

  private static void replace(Path file, byte[] bytes) throws IOException {
    Path draft = file.resolveSibling(".cobra-" + UUID.randomUUID() + ".tmp");
    try {
      try (FileChannel out =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
          out.write(rest);
        }
        out.force(true);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "there is no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission is denied";
    }
    return String.valueOf(e instanceof FileSystemException fs ? fs.getReason() : e.getMessage());
  }
}
