package io.cobrastreams.activity;

import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.TimeSpec;
import java.util.Locale;
import java.util.Objects;

/**
 * One feature of activity.
 *
 * @param key a further key, or {@link Keeping#ENTITY}
 * @param about the column or the other key, if the measure has one
 * @param span a number of records or of milliseconds, if the measure has one
 */
public record Signal(Measure measure, String key, String about, long span, Target target) {
  /**
   * What a measure of labels counts.
   *
   * @param place that of a class, or -1 for the label as a number
   * @param overall its mean over all rows, toward which few labels are drawn
   */
  public record Target(int place, double overall) {
    public static final Target NONE = new Target(-1, 0);

    public double of(double label) {
      return place < 0 ? label : label == place ? 1 : 0;
    }
  }

  /** Returns the feature's name in plain words. */
  String name(TimeSpec timeline) {
    Classes classes = timeline.classes();
    String counted =
        classes == null || target.place < 0
            ? timeline.label()
            : timeline.label() + "=" + classes.names().get(target.place);
    return shown(key, timeline)
        + ": "
        + String.format(
            Locale.ROOT,
            measure.wording,
            measure.isOfPartner() ? shown(about, timeline) : measure.isOfColumn() ? about : counted,
            span,
            Spans.spell(span),
            (classes == null ? "mean " : "share of ") + counted,
            Wording.count(span, "label"));
  }

  private static String shown(String key, TimeSpec timeline) {
    return key.equals(Keeping.ENTITY)
        ? Objects.requireNonNullElse(timeline.entity(), "all records")
        : key;
  }
}
