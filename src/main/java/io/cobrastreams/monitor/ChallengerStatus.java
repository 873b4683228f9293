package io.cobrastreams.monitor;

import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Comparison;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The challenger, and how it does against the champion.
 *
 * @param mode "shadow" or "canary"
 * @param share of the keys that it answers
 * @param lossRatio its loss over the champion's; null until they have met labels
 */
record ChallengerStatus(
    String version,
    String mode,
    double share,
    int labels,
    @Nullable Double lossRatio,
    @Nullable Double standardError) {
  static Optional<ChallengerStatus> of(Deployment deployment) {
    Lineup lineup = deployment.lineup();
    String version = Long.toString(lineup.challenger());
    if (lineup.challenger() == 0
        || deployment.serving().map(CobraModel::version).equals(Optional.of(version))) {
      return Optional.empty();
    }
    Optional<Comparison> comparison = deployment.comparison();
    return Optional.of(
        new ChallengerStatus(
            version,
            lineup.mode(),
            lineup.share(),
            comparison.map(Comparison::labels).orElse(0),
            comparison.map(each -> each.loss().ratio()).orElse(null),
            comparison.map(each -> each.loss().standardError()).orElse(null)));
  }
}
