package io.cobrastreams.machine.tree;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Grows one regression tree after another on binned rows. Subclasses choose the splits. */
abstract class TreeGrower {
  final Bins bins;

  /** The rows of the tree; those of a node are adjacent. */
  final int[] rows;

  /** The rows' targets, in the same order, so that searches read them in sequence. */
  final double[] targets;

  private final int[] spareRows;
  private final double[] spareTargets;

  /** Sends the rows whose bin of a feature is at most {@code bin} to the left. */
  record BinSplit(int feature, int bin) {}

  /** A node of a grown tree: a split with both children, or a leaf with neither. */
  record Node(int feature, int bin, double output, @Nullable Node left, @Nullable Node right) {
    double predict(Bins of, int row) {
      if (left == null || right == null) {
        return output;
      }
      return ((of.codes()[feature][row] & 0xFF) <= bin ? left : right).predict(of, row);
    }

    void writeTo(Trees.Builder trees, Bins of, double scale) {
      if (left == null || right == null) {
        trees.leaf(output * scale);
      } else {
        trees.split(of.columns()[feature], of.edges()[feature][bin]);
        left.writeTo(trees, of, scale);
        right.writeTo(trees, of, scale);
      }
    }
  }

  TreeGrower(Bins bins, int capacity) {
    this.bins = bins;
    rows = new int[capacity];
    targets = new double[capacity];
    spareRows = new int[capacity];
    spareTargets = new double[capacity];
  }

  /** Chooses how to split a node's rows, whose targets add up to {@code sum}; null for a leaf. */
  abstract @Nullable BinSplit choose(int from, int to, double sum, int depth);

  /** Returns the output of a leaf. */
  abstract double output(double sum, int count);

  /** Grows a tree on the first {@code count} of {@code rows} and {@code targets}. */
  final Node grow(int count) {
    return grow(0, count, 0);
  }

  private Node grow(int from, int to, int depth) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += targets[i];
    }
    BinSplit cut = choose(from, to, sum, depth);
    if (cut == null) {
      return new Node(0, 0, output(sum, to - from), null, null);
    }
    int middle = partition(from, to, cut);
    Node left = grow(from, middle, depth + 1);
    return new Node(cut.feature, cut.bin, 0, left, grow(middle, to, depth + 1));
  }

  /** Writes each row to both sides and advances one, as a branch here is a coin toss. */
  private int partition(int from, int to, BinSplit cut) {
    byte[] codes = bins.codes()[cut.feature];
    int left = from;
    int right = 0;
    for (int i = from; i < to; i++) {
      int row = rows[i];
      double target = targets[i];
      rows[left] = row;
      targets[left] = target;
      spareRows[right] = row;
      spareTargets[right] = target;
      int goesRight = (cut.bin - (codes[row] & 0xFF)) >>> 31;
      right += goesRight;
      left += 1 - goesRight;
    }
    System.arraycopy(spareRows, 0, rows, left, right);
    System.arraycopy(spareTargets, 0, targets, left, right);
    return left;
  }

  /** Returns 0, 1, 2 and so on. */
  static int[] ascending(int count) {
    int[] numbers = new int[count];
    Arrays.setAll(numbers, i -> i);
    return numbers;
  }
}
