package io.cobrastreams.monitor;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Why the predictions may be wrong or stale though every topology runs, and what to do. The alert
 * rules have the same thresholds.
 */
final class Concerns {
  private static final Duration OLD = Duration.ofDays(7);

  private Concerns() {}

  static List<String> of(Deployment deployment, Monitor monitor) {
    return Stream.of(
            noBetterThanNaive(monitor),
            Optional.ofNullable(monitor.fit().failure()).map(why -> "The last fit failed. " + why),
            heldBack(deployment.heldBack()),
            deployment.servingEntry().flatMap(entry -> old(entry, deployment)))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<String> noBetterThanNaive(Monitor monitor) {
    Optional<LiveScore> latest = monitor.liveError.latest();
    return latest
        .flatMap(LiveScore::againstNaive)
        .filter(best -> best.ratio() >= 1)
        .map(
            best ->
                String.format(
                    Locale.ROOT,
                    "The model is no better than a naive forecast: its live %s is %.3g times that of %s. Check that labels reach the right records, and that the training rows resemble today's.",
                    latest.map(LiveScore::classes).isPresent() ? "log loss" : "RMSE",
                    best.ratio(),
                    best.forecast()));
  }

  private static Optional<String> heldBack(List<PublishedModel> candidates) {
    return candidates.stream()
        .reduce((older, newer) -> newer)
        .map(
            newest ->
                "The gate has held back %s. %s Check the newest training rows, or serve it with cobra models pin %s."
                    .formatted(
                        candidates.size() == 1
                            ? "v" + newest.version()
                            : "the last "
                                + candidates.size()
                                + " models, up to v"
                                + newest.version(),
                        newest.verdict(),
                        newest.version()));
  }

  private static Optional<String> old(PublishedModel serving, Deployment deployment) {
    Duration age = Duration.between(serving.publishedAt(), Instant.now());
    String advice =
        deployment.pinned().isPresent()
            ? "It is pinned; cobra models unpin lets newer ones serve."
            : "Check that a trainer runs and that training rows arrive.";
    return age.compareTo(OLD) > 0
        ? Optional.of(
            "The serving model is %s old. %s".formatted(Wording.count(age.toDays(), "day"), advice))
        : Optional.empty();
  }
}
