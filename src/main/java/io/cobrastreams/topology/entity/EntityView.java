package io.cobrastreams.topology.entity;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An entity's newest rows, as one model predicts them.
 *
 * @param cells those that say whose it is, by their columns
 * @param fittedUpTo the time of the newest row that the model could have learned from
 * @param ofClass null for numbers; else the class that the points tell of
 * @param newest the record of the newest prediction, with its contributions
 */
public record EntityView(
    EntityName entity,
    Map<String, String> cells,
    String model,
    String fittedUpTo,
    @Nullable String ofClass,
    List<Point> points,
    EntityError error,
    JsonNode newest) {

  /** A row. For a class, the truth is 1 or 0, and the other three are its probability. */
  public record Point(String time, double truth, double prediction, double lower, double upper) {}
}
