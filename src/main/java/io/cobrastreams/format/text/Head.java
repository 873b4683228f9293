package io.cobrastreams.format.text;

import io.cobrastreams.feature.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.SequenceInputStream;
import java.util.Arrays;

/** The first bytes of a stream, read ahead to find out what it holds. */
public final class Head {
  // Room for the longest header and a row, so that a line over the limit shows as such.
  private static final int SIZE = 2 * Limits.RECORD_BYTES;
  private static final int QUIET_MILLIS = 200;
  private static final int POLL_MILLIS = 10;

  private final byte[] bytes;
  private final boolean whole;
  private final InputStream rest;

  private Head(byte[] bytes, boolean whole, InputStream rest) {
    this.bytes = bytes;
    this.whole = whole;
    this.rest = rest;
  }

  public static Head ofFile(InputStream in) throws IOException {
    byte[] bytes = in.readNBytes(SIZE);
    return new Head(bytes, bytes.length < SIZE, in);
  }

  /** Stops early if the writer pauses after a full row, so that a live feed starts to flow. */
  public static Head ofPipe(InputStream in) throws IOException {
    byte[] bytes = new byte[SIZE];
    int size = 0;
    do {
      int count = in.read(bytes, size, SIZE - size);
      if (count < 0) {
        return new Head(Arrays.copyOf(bytes, size), true, in);
      }
      size += count;
    } while (size < SIZE && (!holdsARow(bytes, size) || hasMoreSoon(in)));
    return new Head(Arrays.copyOf(bytes, size), false, in);
  }

  private static boolean holdsARow(byte[] bytes, int size) {
    int linesNeeded = bytes[0] == '{' ? 1 : 2;
    for (int i = 0; i < size && linesNeeded > 0; i++) {
      linesNeeded -= bytes[i] == '\n' ? 1 : 0;
    }
    return linesNeeded == 0 && bytes[size - 1] == '\n';
  }

  private static boolean hasMoreSoon(InputStream in) throws IOException {
    try {
      for (int waited = 0; waited < QUIET_MILLIS && in.available() == 0; waited += POLL_MILLIS) {
        Thread.sleep(POLL_MILLIS);
      }
      return in.available() > 0;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  public byte[] bytes() {
    return bytes;
  }

  /** Tells whether the stream is known to end here. */
  public boolean isWhole() {
    return whole;
  }

  public boolean startsWith(int... magic) {
    for (int i = 0; i < magic.length; i++) {
      if (i == bytes.length || bytes[i] != (byte) magic[i]) {
        return false;
      }
    }
    return true;
  }

  /** Returns the stream from its first byte. */
  public InputStream stream() {
    InputStream head = new ByteArrayInputStream(bytes);
    return whole ? head : new SequenceInputStream(head, rest);
  }
}
