package io.cobrastreams.machine.encoding;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.schema.VectorLayout;
import io.cobrastreams.feature.schema.VectorLayout.TermSource;
import io.cobrastreams.feature.text.Terms;
import java.util.Arrays;
import java.util.List;

/** What a fit has learned about terms. It fills the room that a vector leaves for that. */
public final class TermEncoding {
  private final int width;
  private final int total;
  private final TermSource[] sources;
  private final TermTable table;
  private final Additive additive;
  private final int[] used;
  private final TermIndex index;

  /**
   * The terms, rising, with what each adds to its source's effect.
   *
   * @param steps for each key, how far its mean label lies from that of its coarser key
   * @param rows for each key, how many rows had it
   */
  public record TermTable(long[] terms, double[] weights, double[] steps, double[] rows) {}

  /**
   * The rest of the ridge regression.
   *
   * @param centers each source's mean effect, which is taken off it
   */
  public record Additive(
      double intercept, double[] centers, List<Curve> curves, LabelScale scale) {}

  /** Takes the places that are worth filling, rising. The others stay 0. */
  public TermEncoding(VectorLayout layout, TermTable table, Additive additive, int[] used) {
    width = layout.width();
    total = layout.total();
    sources = layout.sources().toArray(TermSource[]::new);
    this.table = table;
    this.additive = additive;
    this.used = used;
    index = TermIndex.of(table.terms);
    long keys = Arrays.stream(table.terms).takeWhile(Terms::isKey).count();
    if (index.size() != table.weights.length
        || table.terms.length != table.weights.length
        || keys != Arrays.stream(table.terms).filter(Terms::isKey).count()
        || keys != table.steps.length
        || keys != table.rows.length
        || additive.centers.length != sources.length
        || Arrays.stream(used)
            .anyMatch(place -> place < total || place >= layout.derivedOffset())) {
      throw new IllegalArgumentException("the terms do not suit the features");
    }
  }

  public TermTable table() {
    return table;
  }

  public Additive additive() {
    return additive;
  }

  public int[] used() {
    return used;
  }

  /**
   * Returns what makes a record the repeat of a row: its numbers, its levels, and those of its
   * texts that say anything.
   */
  public double[] identity(double[] vector) {
    double[] identity = Arrays.copyOf(vector, width);
    for (int at = width; at < vector.length && Terms.part((long) vector[at]) == Terms.WHOLE; at++) {
      TermSource source = sources[Terms.source((long) vector[at])];
      if (source.kind() != ColumnKind.TEXT || Arrays.binarySearch(used, source.effect()) >= 0) {
        identity[source.effect()] = vector[at];
      }
    }
    return identity;
  }

  /** Returns the vector that machines read. */
  public double[] apply(double[] vector) {
    double[] encoded = Arrays.copyOf(vector, width);
    if (used.length == 0) {
      return encoded;
    }
    double[] all = new double[sources[sources.length - 1].end()];
    for (int from = width, to; from < vector.length; from = to) {
      to = endOfRun(vector, from);
      addRun(vector, from, to, all);
    }
    all[total] = additive.intercept;
    for (int s = 0; s < sources.length; s++) {
      TermSource source = sources[s];
      all[source.effect()] -= additive.centers[s];
      all[total] += all[source.effect()];
      for (int key = source.keys() - 2; key >= 0; key--) {
        all[source.mean(key)] += all[source.mean(key + 1)];
      }
    }
    for (Curve curve : additive.curves) {
      all[total] += curve.at(vector);
    }
    all[total] = additive.scale.label(all[total]);
    for (int place : used) {
      encoded[place] = all[place];
    }
    return encoded;
  }

  private void addRun(double[] vector, int from, int to, double[] all) {
    long first = (long) vector[from];
    TermSource source = sources[Terms.source(first)];
    double sum = 0;
    for (int at = from; at < to; at++) {
      int number = index.find((long) vector[at]);
      sum += number < 0 ? 0 : table.weights[number];
      if (number >= 0 && Terms.isKey(first)) {
        all[source.mean(Terms.part(first))] = table.steps[number];
        if (Terms.part(first) == Terms.WHOLE) {
          all[source.frequency()] = frequency(table.rows[number]);
        }
      }
    }
    all[source.effect()] += sum / Math.sqrt(to - from);
  }

  /** Draws in the long tail of a count, at less cost than a logarithm. */
  static double frequency(double rows) {
    return Math.sqrt(Math.sqrt(rows));
  }

  /** Returns where the terms of one part of one source end. */
  static int endOfRun(double[] vector, int from) {
    int run = Terms.run((long) vector[from]);
    int to = from + 1;
    while (to < vector.length && Terms.run((long) vector[to]) == run) {
      to++;
    }
    return to;
  }
}
