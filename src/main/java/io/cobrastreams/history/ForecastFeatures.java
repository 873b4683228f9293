package io.cobrastreams.history;

import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.history.FeatureSource.EntityTime;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** The features that only a label of numbers has: smoothed forecasts, and the series' shape. */
final class ForecastFeatures {
  private static final int RECENT = 32;
  private static final int YEARS = 3;
  private static final double SPREADS_TO_STAND_OUT = 2;
  private static final double LARGEST_RATIO = 4;
  private static final int LEAST_IN_A_PERIOD = 4;
  private static final Map<Season, List<String>> NAMES =
      Arrays.stream(Season.values())
          .collect(
              Collectors.toMap(
                  season -> season,
                  season ->
                      List.of(
                          "labels beside the " + HistoryFeatures.sameSlot(season),
                          "rise since last " + season)));

  private final HistoryFeatures plan;
  private final Outlook outlook;
  private final KnownLabels known;
  private final EntityTime record;
  private final double last;
  private final FeatureSink out;

  /** Takes what stands in for any label that is not known. */
  ForecastFeatures(
      HistoryFeatures plan,
      Outlook outlook,
      KnownLabels known,
      EntityTime record,
      double last,
      FeatureSink out) {
    this.plan = plan;
    this.outlook = outlook;
    this.known = known;
    this.record = record;
    this.last = last;
    this.out = out;
  }

  void write() {
    double smoothed = writeSmoothing();
    // A single step gains nothing from these: they mostly tell trees the date.
    if (outlook.severalSteps()) {
      writeRecent();
      plan.seasonality().seasons().forEach(season -> writeSeason(season, smoothed));
    }
  }

  private double writeSmoothing() {
    Smoothing smoothing = known.count() == 0 ? null : known.smoothing(outlook);
    long local = record.time() + record.offset();
    double forecast = smoothing == null ? last : smoothing.forecast(local);
    // With no label, an entity may lie anywhere among the others.
    LabelRange all = plan.seasonality().labels();
    double spread =
        smoothing == null
            ? Math.max(outlook.spreadAt(last), (all.high() - all.low()) / 4)
            : smoothing.spread();
    double feast = readsDates() ? sameDateEffect(forecast, spread) : 0;
    out.level(HistoryFeatures.SMOOTHED, forecast + feast);
    out.difference(HistoryFeatures.SPREAD, spread);
    if (outlook.severalSteps()) {
      out.level(HistoryFeatures.THETA, smoothing == null ? last : smoothing.theta(local));
      double[] byGain = smoothing == null ? null : smoothing.byGain(local);
      for (int gain = 0; gain < Smoothing.GAIN_COUNT; gain++) {
        out.level("recent labels in this slot's season", byGain == null ? last : byGain[gain]);
      }
      out.difference(
          "what the season adds", smoothing == null ? 0 : smoothing.seasonalEffect(local));
      out.other("how fast the level moves", smoothing == null ? 0 : smoothing.gain());
      out.other("level against its spread", forecast / spread);
    }
    if (readsDates()) {
      out.difference("this date in earlier years", feast);
    }
    return forecast;
  }

  private void writeRecent() {
    int count = Math.min(RECENT, known.count());
    double lowest = last;
    double highest = last;
    int zeros = 0;
    int run = 0;
    for (int back = 0; back < count; back++) {
      double label = known.back(back);
      lowest = Math.min(lowest, label);
      highest = Math.max(highest, label);
      zeros += label == 0 ? 1 : 0;
      run += zeros == back + 1 ? 1 : 0;
    }
    out.level("label before the last", count > 1 ? known.back(1) : last);
    out.level("label two before the last", count > 2 ? known.back(2) : last);
    out.level("lowest recent label", lowest);
    out.level("highest recent label", highest);
    out.other("share of recent zeros", (double) zeros / Math.max(1, count));
    out.other("zeros in a row", run);
    out.other("labels known", count);
  }

  /**
   * Writes the labels beside the latest slot, and how the last period compares to the one before.
   */
  private void writeSeason(Season season, double smoothed) {
    long cadence = plan.seasonality().cadence();
    long period = plan.period(season);
    long radius = Slot.radius(season, cadence);
    double before = Double.NaN;
    double after = Double.NaN;
    double growth = Double.NaN;
    if (known.count() > 0) {
      long periods = Math.max(1, (record.time() - known.newestTime() - radius) / period + 1);
      long then = Slot.onTheClock(known, record, record.time() - periods * period, season);
      before = known.around(then - 2 * radius, radius);
      after = known.around(then + 2 * radius, radius);
      long stretch = Math.min(period, Math.max(LEAST_IN_A_PERIOD * cadence, period / 8)) / 2;
      long middle = known.newestTime() - stretch + radius;
      growth = known.around(middle, stretch) - known.around(middle - periods * period, stretch);
    }
    List<String> names = Objects.requireNonNull(NAMES.get(season));
    out.level(names.get(0), Double.isNaN(before) ? smoothed : before);
    out.level(names.get(0), Double.isNaN(after) ? smoothed : after);
    out.difference(names.get(1), Double.isNaN(growth) ? 0 : growth);
  }

  private boolean readsDates() {
    return plan.seasonality().seasons().contains(Season.YEAR)
        && plan.seasonality().cadence() <= Spans.DAY;
  }

  /**
   * Returns what a feast adds, which keeps its date and not its weekday. It counts only if it stood
   * out from the weeks around it in each earlier year, of which there must be two.
   */
  private double sameDateEffect(double forecast, double spread) {
    long radius = Slot.radius(Season.YEAR, plan.seasonality().cadence());
    DoubleSummaryStatistics effects = new DoubleSummaryStatistics();
    double sum = 0;
    for (int year = 1; year <= YEARS && known.count() > 0; year++) {
      long then =
          Spans.plus(record.time() + record.offset(), -12L * year * Spans.MONTH) - record.offset();
      double usual =
          (known.around(then - 2 * Season.WEEK.millis, radius)
                  + known.around(then + 2 * Season.WEEK.millis, radius))
              / 2;
      double label = known.around(then, radius);
      double effect =
          usual > 0 && label >= 0 && forecast > 0
              ? forecast * (Math.min(LARGEST_RATIO, label / usual) - 1)
              : label - usual;
      if (!Double.isNaN(effect)) {
        effects.accept(effect);
        sum += effect;
      }
    }
    boolean clear =
        effects.getCount() > 1
            && Math.max(effects.getMin(), -effects.getMax()) > SPREADS_TO_STAND_OUT * spread;
    return clear ? sum / (double) effects.getCount() : 0;
  }
}
