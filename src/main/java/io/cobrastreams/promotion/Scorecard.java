package io.cobrastreams.promotion;

import io.cobrastreams.consensus.LossRatio;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * A challenger's losses beside the champion's, on the newest labels. It outlasts a change of
 * champion: each label counts against the one that served when it came. For one thread.
 */
public final class Scorecard {
  private final Deque<Losses> newest = new ArrayDeque<>();
  private long version;
  private long countedUpTo = Long.MIN_VALUE;

  private record Losses(double challenger, double champion) {}

  /** Counts the labels that came since the last call, and returns the comparison if any did. */
  public Optional<Comparison> count(Served challenger, Served champion, NewLabels labels) {
    if (challenger.version() != version) {
      newest.clear();
      countedUpTo = Long.MIN_VALUE;
      version = challenger.version();
    }
    if (!Gate.areComparable(challenger.model(), champion.model())) {
      return Optional.empty();
    }
    List<JudgedRow> rows = labels.evidence(challenger, champion, countedUpTo).rows();
    countedUpTo = Math.max(countedUpTo, labels.newest());
    rows.forEach(row -> newest.add(new Losses(row.candidate().loss(), row.serving().loss())));
    while (newest.size() > NewLabels.MOST) {
      newest.remove();
    }
    // One label has no standard error.
    if (rows.isEmpty() || newest.size() < 2) {
      return Optional.empty();
    }
    return Optional.of(
        new Comparison(
            version,
            newest.size(),
            LossRatio.of(
                newest.stream().mapToDouble(Losses::challenger).toArray(),
                newest.stream().mapToDouble(Losses::champion).toArray())));
  }
}
