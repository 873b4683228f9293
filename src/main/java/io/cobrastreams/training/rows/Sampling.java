package io.cobrastreams.training.rows;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Takes a few of many rows, evenly spaced. */
public final class Sampling {
  private Sampling() {}

  /** Returns at most so many of the rows. */
  public static <T> List<T> evenly(List<T> rows, int most) {
    return Arrays.stream(places(rows.size(), most)).mapToObj(rows::get).toList();
  }

  /** Returns the places of at most so many rows. */
  public static int[] places(int rows, int most) {
    int count = Math.min(rows, most);
    return IntStream.range(0, count).map(i -> (int) ((long) i * rows / count)).toArray();
  }
}
