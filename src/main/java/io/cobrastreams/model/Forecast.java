package io.cobrastreams.model;

import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/**
 * An entity's next steps.
 *
 * @param entity the cells that say whose it is, by their columns; none for a single series
 * @param origin the time of its newest label
 * @param model the version of the model that made it
 * @param total the sum over the steps
 * @param warnings those of all steps, each once
 */
public record Forecast(
    Map<String, String> entity,
    OffsetDateTime origin,
    String model,
    List<Step> steps,
    Outcome total,
    List<String> warnings) {
  /** What is expected at one time. */
  public record Step(OffsetDateTime time, Outcome outcome) {}

  /**
   * A mean, its interval, and the quantiles that were asked for.
   *
   * @param quantiles by their levels
   */
  public record Outcome(
      double prediction, double lower, double upper, SortedMap<Double, Double> quantiles) {}
}
