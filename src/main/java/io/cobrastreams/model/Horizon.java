package io.cobrastreams.model;

/**
 * How far a model forecasts.
 *
 * @param steps how many a forecast has
 * @param trainedSteps as many or more, since a record lies at least its label's delay ahead
 */
public record Horizon(int steps, int trainedSteps) {
  public static final int LIMIT = 1000;

  public Horizon {
    if (steps < 1 || steps > LIMIT || trainedSteps < steps) {
      throw new IllegalArgumentException("the horizon is out of range");
    }
  }
}
