package io.cobrastreams.history.sort;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A temporary file that is appended to and read anywhere. It is gone even after a kill. */
public final class SpillFile implements Closeable {
  private static final int BUFFER = 32 << 10;

  private final FileChannel channel;
  private ByteBuffer pending = ByteBuffer.allocate(8 * BUFFER);
  private long written;

  public SpillFile(Path folder) throws IOException {
    channel =
        FileChannel.open(
            Files.createTempFile(Files.createDirectories(folder), "cobra-sort", null),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  /** Returns the place of the next byte that is appended. */
  public long end() {
    return written + pending.position();
  }

  /** Returns the buffer to append so many bytes to. */
  public ByteBuffer append(int bytes) throws IOException {
    if (pending.remaining() < bytes) {
      flush();
      pending = pending.capacity() < bytes ? ByteBuffer.allocate(bytes) : pending;
    }
    return pending;
  }

  public void flush() throws IOException {
    for (pending.flip(); pending.hasRemaining(); ) {
      written += channel.write(pending, written);
    }
    pending.clear();
  }

  /** Reads bytes that have been flushed. */
  public byte[] read(long place, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    fill(bytes, place);
    return bytes.array();
  }

  /** Starts to read flushed bytes in order. */
  Cursor between(long from, long until) {
    return new Cursor(from, until);
  }

  private void fill(ByteBuffer bytes, long place) throws IOException {
    for (long at = place; bytes.hasRemaining(); ) {
      int count = channel.read(bytes, at);
      if (count < 0) {
        throw new EOFException("a temporary file ends early");
      }
      at += count;
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  final class Cursor {
    private final long until;
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private long fetched;

    private Cursor(long from, long until) {
      fetched = from;
      this.until = until;
    }

    boolean hasMore() {
      return buffer.hasRemaining() || fetched < until;
    }

    /** Returns the buffer to take so many bytes from. */
    ByteBuffer take(int bytes) throws IOException {
      if (buffer.remaining() < bytes) {
        long place = fetched - buffer.remaining();
        int length = (int) Math.min(Math.max(BUFFER, bytes), until - place);
        buffer = buffer.capacity() < length ? ByteBuffer.allocate(length) : buffer;
        fill(buffer.clear().limit(length), place);
        fetched = place + length;
        buffer.flip();
      }
      return buffer;
    }
  }
}
