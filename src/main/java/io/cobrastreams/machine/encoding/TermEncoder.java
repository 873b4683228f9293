package io.cobrastreams.machine.encoding;

import io.cobrastreams.feature.schema.VectorLayout;
import io.cobrastreams.feature.schema.VectorLayout.TermSource;
import io.cobrastreams.feature.text.Terms;
import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.machine.Relevance;
import io.cobrastreams.machine.encoding.TermEncoding.Additive;
import io.cobrastreams.machine.encoding.TermEncoding.TermTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Learns what terms are worth, in two ways: the mean label of each key, and one ridge regression on
 * all terms and numbers together, which gives each column's effect with all else being equal.
 *
 * <p>Machines learn from these numbers, so no row's own label may be in them: each row is encoded
 * by the other folds, or by earlier rows. That also shows which columns say anything. The others
 * are left at 0, and so can do no harm.
 */
public final class TermEncoder {
  private static final int MOST_CURVES = 64;

  /**
   * The t value that a column needs. It is high, since rows that encode each other are not free.
   */
  private static final double SIGNIFICANT = 3;

  /** A level with this many rows is known as well with a row's own label as without. */
  private static final int LARGE_LEVEL = 200;

  /** A column with this share of its rows in such levels needs neither folds nor the total. */
  private static final double MOSTLY = 0.9;

  private final Dataset data;
  private final VectorLayout layout;
  private final List<TermSource> sources;
  private final Vocabulary vocabulary;
  private final double[] emphases;
  private final List<Curve> curves;
  private final SparseRows matrix;
  private final LabelScale scale;
  private final double center;
  private final double[] targets;
  private final int[] allRows;

  /** For each source and each of its parts, each row's key. */
  private final int[][][] keys;

  /** Each row's numbers from the rows that were not in its fold, by their places in the vector. */
  private final double[][] heldOut;

  private final double[] misses;

  private TermEncoder(Dataset data, VectorLayout layout) {
    this.data = data;
    this.layout = layout;
    sources = layout.sources();
    vocabulary = Vocabulary.of(data, layout.width());
    emphases = new double[vocabulary.terms().length];
    Arrays.setAll(emphases, number -> vocabulary.emphasis(number, data.rows()));
    curves = curves(data, layout);
    matrix = new SparseRows(data, layout.width(), vocabulary, emphases, curves);
    scale = LabelScale.of(data.labels());
    center = Moments.of(scale.of(data.labels(), 0)).mean();
    targets = scale.of(data.labels(), center);
    allRows = IntStream.range(0, data.rows()).toArray();
    keys = new int[sources.size()][][];
    Arrays.setAll(
        keys,
        s ->
            IntStream.range(0, sources.get(s).keys())
                .mapToObj(
                    part ->
                        Arrays.stream(allRows)
                            .map(row -> matrix.key(row, vocabulary.terms(), s, part))
                            .toArray())
                .toArray(int[][]::new));
    heldOut = new double[layout.derivedOffset()][];
    Arrays.setAll(heldOut, place -> new double[place < layout.total() ? 0 : data.rows()]);
    misses = new double[data.rows()];
  }

  /** Fits an encoding, and returns it with the columns that machines should be fitted on. */
  public static EncodedColumns fit(Dataset data, VectorLayout layout) {
    return new TermEncoder(data, layout).fit();
  }

  /** The numbers are in the regression so that a level gets no credit for what they explain. */
  private static List<Curve> curves(Dataset data, VectorLayout layout) {
    List<TermSource> sources = layout.sources();
    int[] numbers =
        IntStream.range(0, layout.learnedWidth())
            .filter(
                c ->
                    sources.stream()
                        .noneMatch(s -> c >= s.oneHot() && c < s.oneHot() + s.oneHotWidth()))
            .toArray();
    Dataset narrow =
        data.with(
            Arrays.stream(numbers).mapToObj(data::column).toArray(double[][]::new), data.labels());
    return Arrays.stream(Relevance.topColumns(narrow, MOST_CURVES))
        .mapToObj(c -> Curve.over(numbers[c], narrow.column(c)))
        .toList();
  }

  private EncodedColumns fit() {
    List<InnerFold> folds = InnerFold.of(data);
    double penalty = 1;
    double[] average = new double[matrix.width];
    for (int f = 0; f < folds.size(); f++) {
      InnerFold fold = folds.get(f);
      SparseRidge ridge = new SparseRidge(matrix, targets, fold.known());
      SparseRidge.Solution solution =
          f == 0
              ? ridge.tune(fold.encoded())
              : new SparseRidge.Solution(penalty, ridge.solve(penalty, new double[matrix.width]));
      penalty = solution.penalty();
      encodeEffects(fold, solution.weights());
      encodeMeans(fold);
      Algebra.addScaled(average, 0, average.length, 1.0 / folds.size(), solution.weights());
    }
    encodeFrequencies();
    boolean[] telling = new boolean[sources.size()];
    for (int s = 0; s < telling.length; s++) {
      double[] effects = heldOut[sources.get(s).effect()];
      double[] unexplained = misses.clone();
      Algebra.addScaled(unexplained, 0, effects.length, 1, effects);
      telling[s] = significance(effects, unexplained) > SIGNIFICANT;
    }
    int[] used = usedPlaces(telling);
    double[] weights =
        used.length == 0
            ? average
            : new SparseRidge(matrix, targets, allRows).solve(penalty, average);
    TermEncoding encoding =
        new TermEncoding(layout, table(weights, telling, used), additive(weights, telling), used);
    settleLargeLevels(encoding);
    return new EncodedColumns(
        encoding, Arrays.stream(used).mapToObj(place -> heldOut[place]).toArray(double[][]::new));
  }

  /**
   * Gives the rows of large levels the numbers that a record will get. Their folds' numbers differ
   * only by chance, and trees would split between them.
   */
  private void settleLargeLevels(TermEncoding encoding) {
    int[] sure = IntStream.range(0, sources.size()).filter(this::hasLargeLevels).toArray();
    for (int row = 0; sure.length > 0 && row < data.rows(); row++) {
      double[] served = encoding.apply(data.vector(row));
      for (int s : sure) {
        for (int place = sources.get(s).effect();
            place < sources.get(s).end() && isInLargeLevel(s, row);
            place++) {
          heldOut[place][row] = served[place];
        }
      }
    }
  }

  /** In time a level's worth may drift, however many rows it has. */
  private boolean hasLargeLevels(int source) {
    return !(data.folds() instanceof ForwardFolds)
        && Arrays.stream(allRows).filter(row -> isInLargeLevel(source, row)).count()
            >= MOSTLY * allRows.length;
  }

  private boolean isInLargeLevel(int source, int row) {
    int level = keys[source][Terms.WHOLE][row];
    return level >= 0 && vocabulary.rows()[level] >= LARGE_LEVEL;
  }

  private void encodeEffects(InnerFold fold, double[] weights) {
    double[] centers = meanEffects(fold.known(), weights);
    double[] effects = new double[sources.size()];
    for (int row : fold.encoded()) {
      Arrays.fill(effects, 0);
      matrix.addEffects(row, vocabulary.terms(), weights, effects);
      for (int s = 0; s < effects.length; s++) {
        heldOut[sources.get(s).effect()][row] = effects[s] - centers[s];
      }
      misses[row] = targets[row] - matrix.dot(row, weights);
    }
  }

  private double[] meanEffects(int[] rows, double[] weights) {
    double[] sums = new double[sources.size()];
    for (int row : rows) {
      matrix.addEffects(row, vocabulary.terms(), weights, sums);
    }
    return Arrays.stream(sums).map(sum -> sum / rows.length).toArray();
  }

  private void encodeMeans(InnerFold fold) {
    double[] steps = steps(fold.known());
    for (int s = 0; s < keys.length; s++) {
      for (int row : fold.encoded()) {
        double mean = 0;
        for (int part = keys[s].length - 1; part >= 0; part--) {
          mean += keys[s][part][row] < 0 ? 0 : steps[keys[s][part][row]];
          heldOut[sources.get(s).mean(part)][row] = mean;
        }
      }
    }
  }

  private double[] steps(int[] rows) {
    double[] steps = new double[vocabulary.keys()];
    for (int[][] ofSource : keys) {
      KeyMeans.fit(ofSource, targets, rows, steps);
    }
    return steps;
  }

  /** A row does not count itself, as a record is not among the rows either. */
  private void encodeFrequencies() {
    for (int s = 0; s < keys.length; s++) {
      int[] levels = keys[s][Terms.WHOLE];
      Arrays.setAll(
          heldOut[sources.get(s).frequency()],
          row -> levels[row] < 0 ? 0 : TermEncoding.frequency(vocabulary.rows()[levels[row]] - 1));
    }
  }

  private int[] usedPlaces(boolean[] telling) {
    IntStream.Builder used = IntStream.builder();
    double[] sums = new double[data.rows()];
    Arrays.setAll(sums, row -> center + targets[row] - misses[row]);
    boolean any = false;
    for (int s = 0; s < telling.length; s++) {
      TermSource source = sources.get(s);
      any |= telling[s] && !hasLargeLevels(s);
      if (telling[s]) {
        used.add(source.effect());
        IntStream.range(source.mean(0), source.end())
            .filter(place -> significance(heldOut[place], targets) > SIGNIFICANT)
            .forEach(used);
      } else {
        Algebra.addScaled(sums, 0, sums.length, -1, heldOut[source.effect()]);
      }
      if (telling[s] || Math.abs(significance(heldOut[source.frequency()], misses)) > SIGNIFICANT) {
        used.add(source.frequency());
      }
    }
    // In time the oldest rows have no total, and the others' would come from ever more rows.
    if (any && !(data.folds() instanceof ForwardFolds)) {
      Arrays.setAll(heldOut[layout.total()], row -> scale.label(sums[row]));
      used.add(layout.total());
    }
    return used.build().sorted().toArray();
  }

  /** Returns about the t value of a correlation. */
  private static double significance(double[] one, double[] other) {
    return Algebra.dot(Moments.of(one).standardize(one), Moments.of(other).standardize(other))
        / Math.sqrt(one.length);
  }

  /** Keeps the terms of the sources that tell, and the levels of those whose frequency does. */
  private TermTable table(double[] weights, boolean[] telling, int[] used) {
    long[] terms = vocabulary.terms();
    IntPredicate tells = number -> telling[Terms.source(terms[number])];
    int[] kept =
        IntStream.range(0, terms.length)
            .filter(
                tells.or(
                    number ->
                        Terms.part(terms[number]) == Terms.WHOLE
                            && Arrays.binarySearch(
                                    used, sources.get(Terms.source(terms[number])).frequency())
                                >= 0))
            .toArray();
    int[] keptKeys = Arrays.stream(kept).filter(number -> Terms.isKey(terms[number])).toArray();
    double[] steps = steps(allRows);
    return new TermTable(
        Arrays.stream(kept).mapToLong(number -> terms[number]).toArray(),
        Arrays.stream(kept)
            .mapToDouble(number -> tells.test(number) ? weights[number] * emphases[number] : 0)
            .toArray(),
        Arrays.stream(keptKeys).mapToDouble(number -> steps[number]).toArray(),
        Arrays.stream(keptKeys).mapToDouble(number -> vocabulary.rows()[number]).toArray());
  }

  private Additive additive(double[] weights, boolean[] telling) {
    double[] centers = meanEffects(allRows, weights);
    double intercept =
        center
            + SparseRows.CONSTANT_VALUE * weights[matrix.width - 1]
            + Arrays.stream(centers).reduce(0, Double::sum);
    Arrays.setAll(centers, s -> telling[s] ? centers[s] : 0);
    List<Curve> fitted = new ArrayList<>();
    int next = emphases.length;
    for (Curve curve : curves) {
      double[] heights = new double[curve.knots().length];
      for (int knot = 1; knot < heights.length; knot++) {
        heights[knot] = SparseRows.CURVE_VALUE * weights[next++];
      }
      fitted.add(new Curve(curve.column(), curve.knots(), heights));
    }
    return new Additive(intercept, centers, List.copyOf(fitted), scale);
  }
}
