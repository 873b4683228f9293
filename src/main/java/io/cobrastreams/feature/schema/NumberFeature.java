package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.text.WrittenNumber;
import io.cobrastreams.feature.text.YesNo;
import java.util.List;

/**
 * A column of numbers. A gap takes the median.
 *
 * @param gaps how many training rows had no number here
 * @param gapWords words that recurred among the numbers, as "-" does, and so mean a gap
 * @param edges the upper ends of all bins but the last two, rising
 * @param wildValues numbers far from all others, such as 999999, that mean a gap
 * @param marksGaps whether an extra number tells a gap from the median
 * @param yesNo whether the numbers are 1 and 0, for which any yes and no may stand
 */
public record NumberFeature(
    String name,
    double median,
    double min,
    double max,
    int gaps,
    List<String> gapWords,
    List<Double> edges,
    List<Double> shares,
    List<Double> wildValues,
    boolean marksGaps,
    boolean yesNo)
    implements Feature {
  public NumberFeature {
    if (shares.size() != edges.size() + 2 || !Double.isFinite(median)) {
      throw new IllegalArgumentException("the bins of " + Cells.quote(name) + " do not add up");
    }
  }

  @Override
  public ColumnKind kind() {
    return ColumnKind.NUMBER;
  }

  @Override
  public String summary() {
    return gaps == 0 ? "" : Wording.count(gaps, "gap");
  }

  @Override
  public Object typical() {
    return median;
  }

  @Override
  public int bin(Row row, int cell) {
    return binOf(value(row, cell));
  }

  int binOf(double value) {
    if (Double.isNaN(value) || isWild(value)) {
      return edges.size() + 1;
    }
    int bin = 0;
    while (bin < edges.size() && value > edges.get(bin)) {
      bin++;
    }
    return bin;
  }

  @Override
  public int plainWidth() {
    return 1;
  }

  @Override
  public int extraWidth() {
    return marksGaps ? 1 : 0;
  }

  @Override
  public Reading write(Row row, int cell, VectorWriter out) {
    double value = value(row, cell);
    Reading reading = Double.isFinite(value) ? judge(value) : Reading.lacking(row, cell, gapWords);
    out.plain(0, reading.isGap() ? median : FeatureSchema.bounded(value));
    if (marksGaps && reading.isGap()) {
      out.extra(0, 1);
    }
    return reading;
  }

  @Override
  public String needs() {
    return yesNo ? "a yes, a no or a finite number" : Feature.super.needs();
  }

  /** A value is far if it lies outside the training range by more than that range. */
  Reading judge(double value) {
    if (isWild(value)) {
      return Reading.WILD;
    }
    double range = max - min;
    return value < min - range || value > max + range ? Reading.FAR : Reading.USUAL;
  }

  private boolean isWild(double value) {
    return (value < min || value > max) && wildValues.contains(FeatureSchema.bounded(value));
  }

  private double value(Row row, int cell) {
    if (cell < 0) {
      return Double.NaN;
    }
    if (row.isNumber(cell) || row.isMissing(cell)) {
      return row.number(cell);
    }
    String text = row.text(cell);
    if (gapWords.contains(Matching.EXACT.spelling(row, cell))) {
      return Double.NaN;
    }
    return yesNo ? YesNo.read(text) : WrittenNumber.alone(text);
  }
}
