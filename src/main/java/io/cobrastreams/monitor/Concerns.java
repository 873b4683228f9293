package io.cobrastreams.monitor;

import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Comparison;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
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
  private static final double COVERAGE_SHORTFALL = 0.1;

  private Concerns() {}

  static List<String> of(Deployment deployment, Monitor monitor) {
    Optional<LiveScore> live = monitor.liveError.latest();
    return Stream.of(
            live.flatMap(Concerns::noBetterThanNaive),
            live.flatMap(Concerns::worseThanAMachine),
            live.flatMap(score -> deployment.serving().flatMap(model -> lowCoverage(score, model))),
            Optional.ofNullable(monitor.fit().failure()).map(why -> "The last fit failed. " + why),
            heldBack(deployment.heldBack()),
            rolledBack(deployment),
            deployment.comparison().flatMap(comparison -> worseCanary(comparison, deployment)),
            deployment.servingEntry().flatMap(entry -> old(entry, deployment)))
        .flatMap(Optional::stream)
        .toList();
  }

  static Optional<String> worseThanAMachine(LiveScore score) {
    return score.againstMachines().stream()
        .filter(MachineComparison::clearlyWorse)
        .max(Comparator.comparingDouble(MachineComparison::ratio))
        .map(
            best ->
                "COBRA is clearly worse than its machine %s: %sits live %s is %s times that machine's. A fit on newer rows may mend this; if it lasts, compare the machines with cobra evaluate."
                    .formatted(
                        Wording.printable(best.machine()),
                        best.scale() == MachineComparison.Scale.OWN
                            ? "on the entities' own scales, "
                            : "",
                        score.measure(),
                        Numbers.significant(best.ratio(), 3)));
  }

  static boolean coversTooFew(LiveScore score, CobraModel model) {
    return score.conclusive()
        && score.coverage() < ModelDescription.coverageOf(model) - COVERAGE_SHORTFALL;
  }

  private static Optional<String> lowCoverage(LiveScore score, CobraModel model) {
    return coversTooFew(score, model)
        ? Optional.of(
            "Only %s of the latest true values were %s, and the aim is %s. Check that the training rows resemble today's."
                .formatted(
                    Numbers.percent(score.coverage()),
                    score.classes() == null ? "in their interval" : "among their candidates",
                    Numbers.percent(ModelDescription.coverageOf(model))))
        : Optional.empty();
  }

  private static Optional<String> noBetterThanNaive(LiveScore score) {
    return score
        .againstNaive()
        .filter(best -> best.ratio() >= 1)
        .map(
            best ->
                String.format(
                    Locale.ROOT,
                    "The model is no better than a naive forecast: its live %s is %.3g times that of %s. Check that labels reach the right records, and that the training rows resemble today's.",
                    score.measure(),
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

  private static Optional<String> rolledBack(Deployment deployment) {
    Lineup lineup = deployment.lineup();
    return deployment
        .servingEntry()
        .filter(serving -> serving.version() == lineup.champion())
        .flatMap(
            serving ->
                deployment.history().stream()
                    .filter(entry -> entry.version() == lineup.rolledBack())
                    .findFirst())
        .map(
            entry ->
                "v%d serves again in place of v%d. %s Check the rows and settings that it was fitted with."
                    .formatted(lineup.champion(), entry.version(), entry.verdict()));
  }

  private static Optional<String> worseCanary(Comparison comparison, Deployment deployment) {
    return deployment
        .servingEntry()
        .filter(serving -> deployment.lineup().share() > 0 && comparison.isClearlyWorse())
        .map(
            serving ->
                "The canary, v%d, has %s. To end it, run cobra models promote %d."
                    .formatted(comparison.version(), comparison.inWords(), serving.version()));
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
