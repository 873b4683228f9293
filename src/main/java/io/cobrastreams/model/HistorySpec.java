package io.cobrastreams.model;

import io.cobrastreams.history.Extent;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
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
    return new HistorySpec(features, extent, newest, step, window, coverage, lead, horizon);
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
