package io.cobrastreams.history;

import io.cobrastreams.history.FeatureSource.EntityTime;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Sets a column that is known ahead against its own past. The recent labels already hold what the
 * recent wind or price did to them, so only the change says anything new.
 */
final class ColumnFeatures {
  private static final int LEAST_RECENT = 8;
  private static final int LABELS_FOR_THE_SLOPE = 168;
  private static final int PERIODS = 7;

  private final String name;
  private final int column;

  ColumnFeatures(String column) {
    name = column + " against its past";
    this.column = RowNumbers.hash(column);
  }

  void write(HistoryFeatures plan, KnownLabels known, EntityTime record, FeatureSink out) {
    double now = known.count() == 0 ? Double.NaN : record.numbers().get(column);
    boolean any = !Double.isNaN(now);
    Seasonality seasonality = plan.seasonality();
    double recent =
        any ? now - meanBack(known, Math.max(LEAST_RECENT, SeasonalProfile.slots(seasonality))) : 0;
    out.other(name, orZero(any ? now - known.columnBack(column, 0) : 0));
    out.other(name, orZero(recent));
    out.other(name, orZero(any ? now - meanBack(known, LABELS_FOR_THE_SLOPE) : 0));
    double sinceSlot = recent;
    for (Season season : seasonality.seasons()) {
      double[] changes = any ? sinceSlots(plan, known, record, season, now) : new double[0];
      out.other(name, changes.length == 0 ? 0 : changes[0]);
      out.other(
          name,
          changes.length == 0 ? 0 : Arrays.stream(changes).reduce(0, Double::sum) / changes.length);
      sinceSlot =
          changes.length > 0 && season == seasonality.seasons().get(0) ? changes[0] : sinceSlot;
    }
    out.difference(
        name, orZero(any ? sinceSlot * slope(known, SeasonalProfile.slots(seasonality)) : 0));
  }

  /** Returns by how much the number exceeds those at the record's slot, the latest first. */
  private double[] sinceSlots(
      HistoryFeatures plan, KnownLabels known, EntityTime record, Season season, double now) {
    long period = plan.period(season);
    long radius = Slot.radius(season, plan.seasonality().cadence());
    long first = Math.max(1, (record.time() - known.newestTime() - radius) / period + 1);
    return LongStream.range(first, first + PERIODS)
        .map(back -> Slot.onTheClock(known, record, record.time() - back * period, season))
        .mapToDouble(then -> now - known.columnAround(column, then, radius))
        .filter(change -> !Double.isNaN(change))
        .toArray();
  }

  /**
   * Returns how far this entity's label has lately moved with the column, from period to period.
   */
  private double slope(KnownLabels known, int lag) {
    double products = 0;
    double squares = 0;
    for (int back = 0; back < 2 * LABELS_FOR_THE_SLOPE && back + lag < known.count(); back++) {
      double change = known.columnBack(column, back) - known.columnBack(column, back + lag);
      if (!Double.isNaN(change)) {
        products += change * (known.back(back) - known.back(back + lag));
        squares += change * change;
      }
    }
    return products / squares;
  }

  private double meanBack(KnownLabels known, int labels) {
    double sum = 0;
    int count = 0;
    for (int back = Math.min(labels, known.count()) - 1; back >= 0; back--) {
      double number = known.columnBack(column, back);
      sum += orZero(number);
      count += Double.isNaN(number) ? 0 : 1;
    }
    return sum / count;
  }

  private static double orZero(double value) {
    return Double.isFinite(value) ? value : 0;
  }
}
