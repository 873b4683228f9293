package io.cobrastreams.machine.tree;

import java.util.Arrays;

/**
 * Sums a number for each of some rows by the bins of every feature, in one pass over the rows.
 *
 * <p>A histogram has at most 32 slots for a feature, so it stays in the first cache and is quick to
 * search. That is enough to choose a feature; the threshold is then sought among all of its bins. A
 * slot that holds most rows, as 0 does in a one-hot column, is never counted: it is what the others
 * leave of the total.
 */
final class Histograms {
  private static final int MAX_SLOTS = 32;

  // A row is a run of words with four slots each. The sign bit says that another word follows.
  private static final int SLOT_BITS = 15;
  private static final int SLOTS_IN_WORD = 4;

  final Bins bins;

  /** Each feature's first slot, and then the end. Slot 0 only fills up words. */
  private final int[] starts;

  /** Each feature's slot that is not counted, or 0. */
  private final int[] implied;

  private final int[] firstWords;
  private final long[] words;

  Histograms(Bins bins, int rows) {
    this.bins = bins;
    starts = new int[bins.features() + 1];
    implied = new int[bins.features()];
    starts[0] = 1;
    int[] lengths = new int[rows];
    for (int feature = 0; feature < implied.length; feature++) {
      starts[feature + 1] = starts[feature] + Math.min(MAX_SLOTS, bins.count(feature));
      int[] slots = slotsOfRows(feature);
      implied[feature] = commonest(slots, feature);
      for (int row = 0; row < rows; row++) {
        lengths[row] += slots[row] == implied[feature] ? 0 : 1;
      }
    }
    firstWords = new int[rows + 1];
    for (int row = 0; row < rows; row++) {
      firstWords[row + 1] = firstWords[row] + 1 + Math.max(0, lengths[row] - 1) / SLOTS_IN_WORD;
    }
    words = pack(rows);
  }

  private long[] pack(int rows) {
    long[] packed = new long[firstWords[rows]];
    int[] filled = new int[rows];
    for (int feature = 0; feature < implied.length; feature++) {
      int[] slots = slotsOfRows(feature);
      for (int row = 0; row < rows; row++) {
        if (slots[row] != implied[feature]) {
          int place = filled[row]++;
          packed[firstWords[row] + place / SLOTS_IN_WORD] |=
              (long) slots[row] << (place % SLOTS_IN_WORD * SLOT_BITS);
        }
      }
    }
    for (int row = 0; row < rows; row++) {
      for (int word = firstWords[row]; word < firstWords[row + 1] - 1; word++) {
        packed[word] |= Long.MIN_VALUE;
      }
    }
    return packed;
  }

  private int[] slotsOfRows(int feature) {
    int count = bins.count(feature);
    int[] ofBin = new int[count];
    Arrays.setAll(ofBin, bin -> start(feature) + bin * (end(feature) - start(feature)) / count);
    byte[] codes = bins.codes()[feature];
    int[] slots = new int[codes.length];
    for (int row = 0; row < codes.length; row++) {
      slots[row] = ofBin[codes[row] & 0xFF];
    }
    return slots;
  }

  /** Returns the slot that holds two thirds of the rows, or else 0. */
  private int commonest(int[] slots, int feature) {
    int[] counts = new int[MAX_SLOTS];
    for (int slot : slots) {
      if (3L * ++counts[slot - start(feature)] > 2L * slots.length) {
        return slot;
      }
    }
    return 0;
  }

  int rows() {
    return firstWords.length - 1;
  }

  /** Makes a histogram as long as a power of two: the JIT needs no bounds check after a mask. */
  long[] blank() {
    return new long[Integer.highestOneBit(2 * Math.max(1, slots() - 1))];
  }

  private int slots() {
    return starts[implied.length];
  }

  int start(int feature) {
    return starts[feature];
  }

  int end(int feature) {
    return starts[feature + 1];
  }

  /** Tells whether a feature has more bins than slots. */
  boolean isCoarse(int feature) {
    return bins.count(feature) > MAX_SLOTS;
  }

  /** Makes a histogram of some rows' numbers, and returns their total. */
  long fill(long[] histogram, long[] numbers, int[] rows, int from, int to) {
    Arrays.fill(histogram, 0, slots(), 0);
    int mask = histogram.length - 1;
    long total = 0;
    for (int i = from; i < to; i++) {
      long number = numbers[rows[i]];
      total += number;
      int at = firstWords[rows[i]];
      long word;
      do {
        word = words[at++];
        histogram[(int) word & mask] += number;
        histogram[(int) (word >>> SLOT_BITS) & mask] += number;
        histogram[(int) (word >>> (2 * SLOT_BITS)) & mask] += number;
        histogram[(int) (word >>> (3 * SLOT_BITS)) & mask] += number;
      } while (word < 0);
    }
    return total;
  }

  /** Takes the histogram of some rows from that of more, and returns what is left of it. */
  long[] subtract(long[] whole, long[] part) {
    int slots = slots();
    for (int slot = 0; slot < slots; slot++) {
      whole[slot] -= part[slot];
    }
    return whole;
  }

  /** Sets a feature's uncounted slot. Call it before reading that feature's slots. */
  void complete(long[] histogram, int feature, long total) {
    if (implied[feature] != 0) {
      long missing = total;
      for (int slot = start(feature); slot < end(feature); slot++) {
        missing -= histogram[slot];
      }
      histogram[implied[feature]] += missing;
    }
  }
}
