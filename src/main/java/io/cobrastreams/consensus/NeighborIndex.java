package io.cobrastreams.consensus;

import static io.cobrastreams.consensus.Scan.LEAF_ROWS;

import io.cobrastreams.simd.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * A k-d tree over the matrix that sums up a query's neighbors, exactly.
 *
 * <p>A node's bounds often settle all its rows at once: they are skipped, or added from prefix
 * sums. Only leaves on the border of the neighborhood are scanned. Immutable and thread-safe.
 */
public final class NeighborIndex {
  static final Scan FASTEST = Vectors.twinOr(new ScalarScan(), Scan.class, "VectorScan");

  private final Scan scan;
  private final int machines;
  private final int rows;
  private final int leaves;
  private final int[] order;
  private final double[][] outputs;
  private final FixedPoint valueScale;
  private final FixedPoint errorScale;
  private final long[] values;
  private final long[] errors;

  /** Each row's bit in its leaf, so that a scan which sums these tells which rows it found. */
  private final long[] bits;

  private final long[] valuesBeforeLeaf;
  private final long[] errorsBeforeLeaf;

  /** For each node in preorder, each machine's least and greatest output. */
  private final double[] bounds;

  /** Indexes a matrix whose rows each have a value and an error, which is summed as its square. */
  public NeighborIndex(Matrix matrix, double[] rowValues, double[] rowErrors) {
    this(matrix, rowValues, rowErrors, FASTEST);
  }

  NeighborIndex(Matrix matrix, double[] rowValues, double[] rowErrors, Scan scan) {
    this.scan = scan;
    machines = matrix.machines();
    rows = matrix.rows();
    if (rowValues.length != rows || rowErrors.length != rows) {
      throw new IllegalArgumentException("the matrix and its labels differ in length");
    }
    leaves = (rows + LEAF_ROWS - 1) / LEAF_ROWS;
    bounds = new double[(2 * leaves - 1) * 2 * machines];
    order = IntStream.range(0, rows).toArray();
    build(matrix.outputs(), order, 0, 0, leaves);

    outputs = new double[machines][leaves * LEAF_ROWS];
    for (int m = 0; m < machines; m++) {
      double[] column = matrix.outputs()[m];
      Arrays.setAll(outputs[m], i -> i < rows ? column[order[i]] : Double.POSITIVE_INFINITY);
    }
    valueScale = FixedPoint.fitting(rowValues);
    double[] squares = Arrays.stream(rowErrors).map(error -> error * error).toArray();
    errorScale = FixedPoint.fitting(squares);
    values = inUnits(rowValues, valueScale, order);
    errors = inUnits(squares, errorScale, order);
    bits = new long[values.length];
    Arrays.setAll(bits, i -> i < rows ? 1L << (i % LEAF_ROWS) : 0);
    valuesBeforeLeaf = prefixSums(values);
    errorsBeforeLeaf = prefixSums(errors);
  }

  /** Sums up the rows on which at least {@code quorum} machines are within epsilon of a query. */
  public Neighborhood neighbors(double[] query, double epsilon, int quorum) {
    Search search = new Search(query, epsilon, quorum);
    visit(search, 0, 0, leaves);
    return new Neighborhood(
        (int) search.count,
        valueScale.toNumber(search.valueSum),
        errorScale.toNumber(search.errorSum));
  }

  /** Hands over the place in the matrix of each row that {@link #neighbors} sums up. */
  public void forEachNeighbor(double[] query, double epsilon, int quorum, IntConsumer action) {
    list(new Search(query, epsilon, quorum), 0, 0, leaves, action);
  }

  private void list(Search search, int node, int fromLeaf, int toLeaf, IntConsumer action) {
    int missAll = 0;
    for (int m = 0, at = 2 * machines * node; m < machines; m++, at += 2) {
      missAll +=
          isNegative(search.epsilon - (bounds[at] - search.query[m]))
              | isNegative(search.epsilon + (bounds[at + 1] - search.query[m]));
    }
    if (missAll > search.dissent) {
      return;
    }
    if (toLeaf - fromLeaf > 1) {
      int middle = (fromLeaf + toLeaf) >>> 1;
      list(search, node + 1, fromLeaf, middle, action);
      list(search, node + 2 * (middle - fromLeaf), middle, toLeaf, action);
      return;
    }
    search.valueSum = 0;
    scan.leaf(outputs, bits, bits, fromLeaf * LEAF_ROWS, search);
    for (long found = search.valueSum; found != 0; found &= found - 1) {
      action.accept(order[fromLeaf * LEAF_ROWS + Long.numberOfTrailingZeros(found)]);
    }
  }

  private void visit(Search search, int node, int fromLeaf, int toLeaf) {
    int missAll = 0;
    int missSome = 0;
    // Rounding keeps the order of differences, so what holds for the bounds holds for each row.
    for (int m = 0, at = 2 * machines * node; m < machines; m++, at += 2) {
      double low = bounds[at] - search.query[m];
      double high = bounds[at + 1] - search.query[m];
      missAll += isNegative(search.epsilon - low) | isNegative(search.epsilon + high);
      missSome += isNegative(search.epsilon + low) | isNegative(search.epsilon - high);
    }
    if (missAll > search.dissent) {
      return;
    }
    if (missSome <= search.dissent) {
      search.count += Math.min(toLeaf * LEAF_ROWS, rows) - fromLeaf * LEAF_ROWS;
      search.valueSum += valuesBeforeLeaf[toLeaf] - valuesBeforeLeaf[fromLeaf];
      search.errorSum += errorsBeforeLeaf[toLeaf] - errorsBeforeLeaf[fromLeaf];
    } else if (toLeaf - fromLeaf == 1) {
      scan.leaf(outputs, values, errors, fromLeaf * LEAF_ROWS, search);
    } else {
      int middle = (fromLeaf + toLeaf) >>> 1;
      visit(search, node + 1, fromLeaf, middle);
      visit(search, node + 2 * (middle - fromLeaf), middle, toLeaf);
    }
  }

  /** Returns 1 or 0 without a branch, which would be mispredicted half of the time. */
  private static int isNegative(double number) {
    return (int) (Double.doubleToRawLongBits(number) >>> 63);
  }

  private void build(double[][] columns, int[] order, int node, int fromLeaf, int toLeaf) {
    int from = fromLeaf * LEAF_ROWS;
    int to = Math.min(toLeaf * LEAF_ROWS, rows);
    double[] widths = new double[machines];
    for (int m = 0; m < machines; m++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int i = from; i < to; i++) {
        low = Math.min(low, columns[m][order[i]]);
        high = Math.max(high, columns[m][order[i]]);
      }
      bounds[2 * (machines * node + m)] = low;
      bounds[2 * (machines * node + m) + 1] = high;
      widths[m] = high - low;
    }
    if (toLeaf - fromLeaf > 1) {
      int widest =
          IntStream.range(0, machines)
              .boxed()
              .max(Comparator.comparingDouble(m -> widths[m]))
              .orElseThrow();
      int middle = (fromLeaf + toLeaf) >>> 1;
      select(columns[widest], order, from, to - 1, middle * LEAF_ROWS);
      build(columns, order, node + 1, fromLeaf, middle);
      build(columns, order, node + 2 * (middle - fromLeaf), middle, toLeaf);
    }
  }

  /** Hoare's selection: puts the rows with the smaller keys before {@code rank}, in linear time. */
  private static void select(double[] keys, int[] order, int first, int last, int rank) {
    while (first < last) {
      double pivot = keys[order[rank]];
      int left = first;
      int right = last;
      while (left <= right) {
        while (keys[order[left]] < pivot) {
          left++;
        }
        while (keys[order[right]] > pivot) {
          right--;
        }
        if (left <= right) {
          int swapped = order[left];
          order[left++] = order[right];
          order[right--] = swapped;
        }
      }
      first = right < rank ? left : first;
      last = left > rank ? right : last;
    }
  }

  private long[] inUnits(double[] numbers, FixedPoint scale, int[] order) {
    long[] units = new long[leaves * LEAF_ROWS];
    Arrays.setAll(units, i -> i < rows ? scale.toUnits(numbers[order[i]]) : 0);
    return units;
  }

  private long[] prefixSums(long[] units) {
    long[] sums = new long[leaves + 1];
    for (int leaf = 0; leaf < leaves; leaf++) {
      int from = leaf * LEAF_ROWS;
      sums[leaf + 1] = sums[leaf] + Arrays.stream(units, from, from + LEAF_ROWS).sum();
    }
    return sums;
  }
}
