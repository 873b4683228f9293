package io.cobrastreams.model;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.activity.Signal;
import io.cobrastreams.history.Extent;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a model with a time column needs of history. It holds no label.
 *
 * @param extent what the history had when the model was fitted
 * @param newest the time of the newest label then
 * @param step the milliseconds between the moments at which the live matrix is calibrated
 * @param window the most rows in the live matrix
 * @param coverage the share of labels that its interval should hold
 * @param validatedLead the most milliseconds past an entity's newest label at which it was tested
 * @param horizon null unless it was fitted for several steps
 */
public record HistorySpec(
    HistoryFeatures features,
    Activity activity,
    Extent extent,
    long newest,
    long step,
    int window,
    double coverage,
    long validatedLead,
    @Nullable Horizon horizon) {
  public HistorySpec {
    if (step < 1 || window < 1 || !(coverage > 0 && coverage < 1)) {
      throw new IllegalArgumentException("the live matrix's settings are out of range");
    }
  }

  public TimeSpec timeline() {
    return features.timeline();
  }

  public HistorySpec validatedUpTo(long lead) {
    return new HistorySpec(
        features, activity, extent, newest, step, window, coverage, lead, horizon);
  }

  /**
   * Returns this with the features that a fit chose. With any signal it goes on reading rows by all
   * keys, since the cells that are kept must be those that the fit and other models had.
   */
  public HistorySpec counting(List<Signal> signals, List<Integer> muted, Activity.Habits habits) {
    HistoryFeatures lean =
        (signals.isEmpty() ? features.keeping(Keeping.NOTHING) : features).muting(muted);
    return new HistorySpec(
        lean,
        new Activity(lean, signals, habits),
        extent,
        newest,
        step,
        window,
        coverage,
        validatedLead,
        horizon);
  }

  public boolean countsActivity() {
    return !activity.signals().isEmpty();
  }

  /** Returns the names of the features that come from no cell: history's, and then activity's. */
  public List<String> derivedNames() {
    return Stream.concat(features.names().stream(), activity.names().stream()).toList();
  }

  /** Returns those features, from one history's means and another's series. */
  public FeatureSource source(History sampled, History all) {
    return activity.after(features.from(sampled, all), Activity.Sources.of(all.source()));
  }

  /** Returns those features for just some records, from a history that need not fit the heap. */
  public FeatureSource source(LabelScan labels, List<EntityTime> records) {
    return activity.after(labels.features(features, records), labels, records);
  }

  /**
   * Tells whether this is of format 2, whose calibration follows new rows by that release's rules.
   */
  public boolean isReleased() {
    return timeline().conventions().released();
  }

  /**
   * Returns a labelled row as it is learned and judged. Under a horizon that is from an origin some
   * steps before it, which a hash chooses.
   *
   * @param turn from 0 to 1, for a row that is used at several steps
   */
  public EntityTime inHindsight(EntityTime row, double turn) {
    if (horizon == null) {
      return row;
    }
    double chance = (Observation.fraction(31L * row.entity().hashCode() + row.time()) + turn) % 1;
    long cadence = features.seasonality().cadence();
    long further = (long) (chance * horizon.trainedSteps());
    return row.knowingUpTo(row.time() - further * cadence - (cadence + 1) / 2);
  }
}
