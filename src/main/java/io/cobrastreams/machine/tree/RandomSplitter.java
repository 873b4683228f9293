package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Learner;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Grows the trees of {@link ExtraTrees}, one after another. */
final class RandomSplitter {
  /** The authors' choice for regression. It leaves under half of the nodes to fetch in scoring. */
  private static final int LEAST_TO_SPLIT = 5;

  /** Bounds a tree's size and cost. Each tree draws other rows. */
  private static final int MAX_ROWS = 8000;

  private static final int MAX_TRIES = 100;

  /** Lopsided splits could otherwise make a tree as deep as it has rows. */
  private static final int MAX_DEPTH = 40;

  /** A large node judges its random splits by about this many of its rows. */
  private static final int JURY = 256;

  // A juror's label is rounded, and packed above a count of 1, so that one sum has both.
  private static final int COUNT_BITS = 16;
  private static final double UNIT = 1 << 24;

  private final Bins bins;
  private final double[] labels;
  private final SplittableRandom random;
  private final int tries;

  /** Those that are known to be constant in the present node come first. */
  private final int[] features;

  /** The rows of the tree; those of a node are adjacent. */
  private final int[] rows = new int[MAX_ROWS];

  private final int[] spare = new int[MAX_ROWS];
  private final int[] jurors = new int[MAX_ROWS];
  private final int[] codes = new int[MAX_ROWS];
  private final long[] votes = new long[MAX_ROWS];
  private int bestFeature;
  private int bestBin;

  /** Takes standardized labels. */
  RandomSplitter(Bins bins, double[] labels, double featureShare, SplittableRandom random) {
    this.bins = bins;
    this.labels = labels;
    this.random = random;
    features = IntStream.range(0, bins.features()).toArray();
    tries = (int) Math.ceil(featureShare * Math.min(MAX_TRIES, features.length));
  }

  /** Adds a tree for some rows, with its outputs multiplied. */
  void grow(int[] training, double scale, Trees.Builder trees) {
    Learner.stopIfCancelled();
    int count = 0;
    for (int i = 0; i < training.length && count < MAX_ROWS; i++) {
      if (training.length <= MAX_ROWS || random.nextInt(training.length - i) < MAX_ROWS - count) {
        rows[count++] = training[i];
      }
    }
    grow(0, count, 0, 0, scale, trees);
  }

  private void grow(int from, int to, int depth, int constant, double scale, Trees.Builder trees) {
    bestFeature = -1;
    int known = constant;
    if (to - from >= LEAST_TO_SPLIT && depth < MAX_DEPTH) {
      int stride = (to - from) / JURY;
      if (stride > 1) {
        choose(from + random.nextInt(stride), to, stride, constant);
      }
      if (bestFeature < 0) {
        known = choose(from, to, 1, constant);
      }
    }
    if (bestFeature < 0) {
      double sum = 0;
      for (int i = from; i < to; i++) {
        sum += labels[rows[i]];
      }
      trees.leaf(scale * sum / Math.max(1, to - from));
      return;
    }
    bins.writeSplit(bestFeature, bestBin, trees);
    int middle = bins.partition(bestFeature, bestBin, rows, from, to, spare);
    grow(from, middle, depth + 1, known, scale, trees);
    grow(middle, to, depth + 1, known, scale, trees);
  }

  /**
   * Finds the best of some random splits for every so many rows, unless their labels are all the
   * same. Returns how many features are then known to be constant on those rows.
   */
  private int choose(int from, int to, int stride, int constant) {
    int count = 0;
    long total = 0;
    long differences = 0;
    for (int i = from; i < to; i += stride, count++) {
      jurors[count] = rows[i];
      votes[count] = ((long) (labels[rows[i]] * UNIT) << COUNT_BITS) + 1;
      total += votes[count];
      differences |= votes[count] ^ votes[0];
    }
    int known = constant;
    double bestScore = -1;
    int end = differences == 0 ? 0 : features.length;
    for (int next = constant; next < end && next - known < tries; next++) {
      long dice = random.nextLong();
      int feature = swap(next, next + roll(dice, features.length - next));
      byte[] column = bins.codes()[feature];
      boolean oneCut = bins.count(feature) == 2;
      int bin = oneCut ? 0 : randomBin(column, count, dice >>> 16);
      long right = oneCut ? sumOfOnes(column, count) : sumAbove(bin, count);
      if (right == 0 || right == total) {
        swap(known++, next);
        continue;
      }
      double score = explained(right) + explained(total - right);
      if (score > bestScore) {
        bestScore = score;
        bestFeature = feature;
        bestBin = bin;
      }
    }
    return known;
  }

  /** Swaps two features, and returns the one that is now in the first place. */
  private int swap(int first, int second) {
    int feature = features[second];
    features[second] = features[first];
    features[first] = feature;
    return feature;
  }

  /** Gathers the jurors' codes, and picks a bin that parts them; any if they are all the same. */
  private int randomBin(byte[] column, int count, long dice) {
    int low = Bins.MAX_BINS;
    int high = 0;
    for (int i = 0; i < count; i++) {
      int code = column[jurors[i]] & 0xFF;
      codes[i] = code;
      low = Math.min(low, code);
      high = Math.max(high, code);
    }
    return low + roll(dice, high - low);
  }

  private long sumAbove(int bin, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += votes[i] & ((bin - codes[i]) >> 31);
    }
    return sum;
  }

  /** Most columns of a wide table are one-hot, and need no search for their range. */
  private long sumOfOnes(byte[] column, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += votes[i] & -column[jurors[i]];
    }
    return sum;
  }

  private static double explained(long sum) {
    double labels = (double) (sum >> COUNT_BITS);
    return labels * labels / (double) (sum & ((1 << COUNT_BITS) - 1));
  }

  /** Turns the low 16 bits of a random number into one below a bound. */
  private static int roll(long dice, int bound) {
    return (int) (((dice & 0xFFFF) * bound) >>> 16);
  }
}
