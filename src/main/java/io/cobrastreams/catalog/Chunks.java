package io.cobrastreams.catalog;

import io.cobrastreams.topology.Digests;
import java.util.Arrays;
import java.util.HexFormat;

/** Cuts a model into records that pass a broker's default limit. The size is part of format 1. */
public final class Chunks {
  public static final int SIZE = 512 << 10;

  private Chunks() {}

  public static int count(int bytes) {
    return (int) (((long) bytes + SIZE - 1) / SIZE);
  }

  public static byte[] slice(byte[] whole, int index) {
    return Arrays.copyOfRange(whole, index * SIZE, index * SIZE + length(whole, index));
  }

  /** Duplicates a chunk to its place, unless it cannot belong there. */
  public static boolean place(byte[] chunk, int index, byte[] whole) {
    if (index < 0 || index >= count(whole.length) || chunk.length != length(whole, index)) {
      return false;
    }
    System.arraycopy(chunk, 0, whole, index * SIZE, chunk.length);
    return true;
  }

  public static String checksum(byte[] bytes) {
    return HexFormat.of().formatHex(Digests.sha256().digest(bytes));
  }

  private static int length(byte[] whole, int index) {
    return Math.min(SIZE, whole.length - index * SIZE);
  }
}
