package io.cobrastreams.history;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a fit tells {@link Smoothing} of the job and of the labels.
 *
 * @param lead how many steps ahead a record usually lies
 * @param severalSteps whether the model has a horizon, which needs more features
 * @param typicalChange the usual size of a move from one label to the next
 * @param relativeChange the same as a share of the label. With it, an entity has a spread from its
 *     first label on.
 * @param defaultLabel the label of a step that has no row, if there is one
 * @param columns those that are set against their own past
 */
public record Outlook(
    int lead,
    boolean severalSteps,
    double typicalChange,
    double relativeChange,
    @Nullable Double defaultLabel,
    List<String> columns) {
  public Outlook {
    if (lead < 1 || !(typicalChange > 0 && relativeChange > 0)) {
      throw new IllegalArgumentException("the outlook is out of range");
    }
  }

  /** Returns the spread to expect of an entity at a level, before its labels say more. */
  double spreadAt(double level) {
    return level == 0 ? typicalChange : relativeChange * Math.abs(level);
  }
}
