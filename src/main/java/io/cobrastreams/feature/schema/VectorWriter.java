package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.text.Terms;
import java.util.Arrays;

/** One row's vector while its features write it, each at its own places. */
public final class VectorWriter implements Terms.TermSink {
  private static final long[] NO_TERMS = {};

  private final VectorLayout layout;
  private final double[] numbers;
  private long[] terms = NO_TERMS;
  private int termCount;
  private int feature;

  VectorWriter(VectorLayout layout) {
    this.layout = layout;
    numbers = new double[layout.width()];
  }

  /** Turns to a feature, by its place in the schema. */
  VectorWriter at(int place) {
    feature = place;
    return this;
  }

  void plain(int index, double value) {
    numbers[layout.plainOffset(feature) + index] = value;
  }

  void extra(int index, double value) {
    numbers[layout.extraOffset(feature) + index] = value;
  }

  /** Notes a gap in the feature's one extra number, if it has one. */
  Reading gap(boolean marked) {
    if (marked) {
      extra(0, 1);
    }
    return Reading.GAP;
  }

  @Override
  public void term(int part, long hash) {
    if (termCount == terms.length) {
      terms = Arrays.copyOf(terms, Math.max(64, 2 * termCount));
    }
    terms[termCount++] = Terms.of(part, layout.source(feature), hash);
  }

  /** Returns the numbers, and after them the distinct terms, rising. */
  double[] vector() {
    if (termCount == 0) {
      return numbers;
    }
    Arrays.sort(terms, 0, termCount);
    int distinct = 1;
    for (int i = 1; i < termCount; i++) {
      if (terms[i] != terms[distinct - 1]) {
        terms[distinct++] = terms[i];
      }
    }
    double[] vector = Arrays.copyOf(numbers, numbers.length + distinct);
    for (int i = 0; i < distinct; i++) {
      vector[numbers.length + i] = (double) terms[i];
    }
    return vector;
  }
}
