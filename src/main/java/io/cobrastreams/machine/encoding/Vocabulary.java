package io.cobrastreams.machine.encoding;

import io.cobrastreams.feature.text.Terms;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The terms that a fit learns about.
 *
 * @param terms rising, so the keys come first
 * @param rows how many rows have each
 */
record Vocabulary(long[] terms, int[] rows, TermIndex index) {
  // These bound the size of a model. The rarest terms go first.
  private static final int MOST_KEYS = 1 << 17;
  private static final int MOST_WORDS = 1 << 16;

  /** Brings the words of a cell to about the weight of its level. */
  private static final double USUAL_RARITY = 3;

  /**
   * Trigrams lend a rare word what like words have shown. They are half of the cost of many rows.
   */
  private static final int ROWS_FOR_WORDS_ALONE = 30_000;

  static Vocabulary of(Dataset data, int width) {
    boolean trigrams = data.rows() <= ROWS_FOR_WORDS_ALONE;
    TermIndex all = new TermIndex();
    int[] growing = new int[1024];
    for (int row = 0; row < data.rows(); row++) {
      Learner.stopIfCancelled();
      double[] vector = data.vector(row);
      for (int at = width;
          at < vector.length && (trigrams || !Terms.isTrigram((long) vector[at]));
          at++) {
        int number = all.add((long) vector[at]);
        growing = number < growing.length ? growing : Arrays.copyOf(growing, 2 * number);
        growing[number]++;
      }
    }
    int[] counts = Arrays.copyOf(growing, all.size());
    IntPredicate isKey = number -> Terms.isKey(all.term(number));
    int forKey = leastRows(counts, isKey, MOST_KEYS);
    int forWord = Math.max(2, leastRows(counts, isKey.negate(), MOST_WORDS));
    long[] terms =
        IntStream.range(0, counts.length)
            .filter(number -> counts[number] >= (isKey.test(number) ? forKey : forWord))
            .mapToLong(all::term)
            .sorted()
            .toArray();
    return new Vocabulary(
        terms,
        Arrays.stream(terms).mapToInt(term -> counts[all.find(term)]).toArray(),
        TermIndex.of(terms));
  }

  private static int leastRows(int[] counts, IntPredicate among, int most) {
    int[] sorted =
        IntStream.range(0, counts.length)
            .filter(among)
            .map(number -> counts[number])
            .sorted()
            .toArray();
    return sorted.length <= most ? 1 : sorted[sorted.length - 1 - most] + 1;
  }

  int keys() {
    return (int) Arrays.stream(terms).filter(Terms::isKey).count();
  }

  /** Returns how much a term counts in a row: for a word, the more the rarer it is. */
  double emphasis(int number, int rowsInAll) {
    if (Terms.isKey(terms[number])) {
      return Terms.part(terms[number]) == Terms.WHOLE ? 1 : 0.5;
    }
    return (1 + StrictMath.log((double) rowsInAll / rows[number])) / USUAL_RARITY;
  }
}
