package io.cobrastreams.model;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A training row that took part in a prediction.
 *
 * @param label the row's true label; for a class, its place in {@link Classification#classes}
 * @param distance the least epsilon at which a quorum of machines agrees on row and record
 * @param agreed the machines whose outputs for the two lie within the model's epsilon
 * @param key null if the row had none, or the model holds no rows
 * @param features its cells less the gaps, each a Double or a String; empty if they are not held
 */
public record Neighbor(
    double label,
    double distance,
    List<String> agreed,
    @Nullable String key,
    Map<String, Object> features) {
  /** Makes one of which only the label is known. */
  public Neighbor(double label, double distance, List<String> agreed) {
    this(label, distance, agreed, null, Map.of());
  }
}
