package io.cobrastreams.machine.tree;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Regression trees, one after another, each in preorder. This is how they are built and stored.
 *
 * @param columns the column that each node tests, or {@link #LEAF}
 * @param numbers a leaf's output, or the threshold at or below which a query goes left
 */
public record Trees(int[] columns, double[] numbers) {
  public static final int LEAF = -1;

  public Trees {
    if (columns.length != numbers.length) {
      throw new IllegalArgumentException("the trees' arrays differ in length");
    }
  }

  /** Returns how many leaves each tree has. */
  int[] leafCounts() {
    IntStream.Builder counts = IntStream.builder();
    int leaves = 0;
    int splits = 0;
    for (int column : columns) {
      if (column != LEAF) {
        splits++;
      } else if (++leaves > splits) {
        counts.add(leaves);
        leaves = 0;
        splits = 0;
      }
    }
    if (splits > 0) {
      throw new IllegalArgumentException("a tree is cut short");
    }
    return counts.build().toArray();
  }

  /** Returns where each node's subtree ends, which is where its sibling or the next tree starts. */
  int[] subtreeEnds() {
    int[] ends = new int[columns.length];
    for (int node = columns.length - 1; node >= 0; node--) {
      if (columns[node] == LEAF) {
        ends[node] = node + 1;
      } else if (node + 1 < columns.length && ends[node + 1] < columns.length) {
        ends[node] = ends[ends[node + 1]];
      } else {
        throw new IllegalArgumentException("a tree is cut short");
      }
    }
    return ends;
  }

  /** Collects nodes in preorder. */
  public static final class Builder {
    private int[] columns = new int[1024];
    private double[] numbers = new double[1024];
    private int size;

    /** Adds a split; its left subtree and then its right one must follow. */
    public void split(int column, double threshold) {
      if (size == columns.length) {
        columns = Arrays.copyOf(columns, 2 * size);
        numbers = Arrays.copyOf(numbers, 2 * size);
      }
      columns[size] = column;
      numbers[size++] = threshold;
    }

    /** Adds a leaf. */
    public void leaf(double output) {
      split(LEAF, output);
    }

    /** Returns the trees so far. */
    public Trees build() {
      return new Trees(Arrays.copyOf(columns, size), Arrays.copyOf(numbers, size));
    }
  }
}
