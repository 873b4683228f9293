package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.text.Terms;
import java.util.List;

/**
 * A column of free text. It only gives terms, whose worth each fit learns from its labels.
 *
 * @param gapShare the share of the training rows that had no text here
 */
public record TextFeature(String name, double gapShare, boolean marksGaps) implements Feature {
  @Override
  public ColumnKind kind() {
    return ColumnKind.TEXT;
  }

  @Override
  public String summary() {
    return "";
  }

  @Override
  public Object typical() {
    return "";
  }

  @Override
  public List<Double> shares() {
    return List.of(1 - gapShare, gapShare);
  }

  @Override
  public int bin(Row row, int cell) {
    return cell < 0 || row.isMissing(cell) ? 1 : 0;
  }

  @Override
  public int extraWidth() {
    return marksGaps ? 1 : 0;
  }

  @Override
  public int keys() {
    return Terms.KEYS;
  }

  @Override
  public Reading write(Row row, int cell, VectorWriter out) {
    if (cell < 0 || row.isMissing(cell)) {
      return out.gap(marksGaps);
    }
    String text = row.text(cell);
    out.term(Terms.WHOLE, Terms.split(text, out));
    return text.length() > Terms.LONGEST ? Reading.CUT : Reading.USUAL;
  }
}
