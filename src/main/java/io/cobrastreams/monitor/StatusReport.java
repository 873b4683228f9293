package io.cobrastreams.monitor;

import io.cobrastreams.catalog.Lineup;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.training.Trainer;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the status page asks for, every few seconds. Its shape is the page's business alone. */
public record StatusReport(
    String name,
    long now,
    Topics topics,
    List<Deployment.RoleStatus> roles,
    @Nullable String outage,
    List<String> concerns,
    @Nullable String serving,
    List<ModelLine> history,
    TrainingStatus training,
    ScoringStatus scoring,
    FeedbackStatus feedback,
    List<Drift> drift,
    long deadLetterCount,
    List<Monitor.LetterExcerpt> deadLetters,
    @Nullable ChallengerStatus challenger) {

  /** Few, so that one record with a wild time is soon forgotten. */
  private static final int RECORDS_THAT_TELL_THE_TIME = 50;

  record ModelLine(
      String version,
      long publishedAt,
      String origin,
      int rows,
      double error,
      long fitMillis,
      boolean promoted,
      boolean pinned,
      String verdict,
      boolean onTrial) {}

  record TrainingStatus(int rows, int rowsNeeded, Monitor.FitState fit) {}

  record ScoringStatus(
      long scored,
      List<Double> rates,
      int sampled,
      long withoutNeighbors,
      long medianMillis,
      long p99Millis,
      @Nullable String nextTime) {}

  record FeedbackStatus(
      long received,
      long joined,
      long unmatched,
      long tooLarge,
      @Nullable LiveScore latest,
      long ageMillis,
      boolean coversTooFew,
      LiveScore.@Nullable NaiveComparison againstNaive,
      List<LiveError.VersionScore> scores,
      List<LiveError.ErrorPoint> points) {}

  public static StatusReport of(Cluster cluster, Deployment deployment, Monitor monitor) {
    long pinned = deployment.pinned().orElse(-1);
    Optional<CobraModel> serving = deployment.serving();
    return new StatusReport(
        cluster.name(),
        System.currentTimeMillis(),
        cluster.topics(),
        deployment.roles(),
        deployment.outage().orElse(null),
        Concerns.of(deployment, monitor),
        serving.map(CobraModel::version).orElse(null),
        deployment.history().stream()
            .map(entry -> entry(entry, pinned, deployment.lineup()))
            .toList(),
        new TrainingStatus(monitor.sampleRows(), Trainer.MIN_ROWS, monitor.fit()),
        scoring(monitor.traffic, serving),
        feedback(monitor, serving),
        serving.map(monitor::drift).orElse(List.of()),
        monitor.deadLetterCount(),
        monitor.letters(),
        ChallengerStatus.of(deployment).orElse(null));
  }

  private static FeedbackStatus feedback(Monitor monitor, Optional<CobraModel> serving) {
    Optional<LiveScore> latest = monitor.liveError.latest();
    return new FeedbackStatus(
        (long) monitor.labelsReceived.count(),
        (long) monitor.labelsJoined.count(),
        (long) monitor.labelsUnmatched.count(),
        (long) monitor.tooLarge.count(),
        latest.orElse(null),
        monitor.liveError.ageMillis(),
        latest.isPresent()
            && serving.isPresent()
            && Concerns.coversTooFew(latest.get(), serving.get()),
        latest.flatMap(LiveScore::againstNaive).orElse(null),
        monitor.liveError.scores(),
        monitor.liveError.points());
  }

  private static ModelLine entry(PublishedModel model, long pinned, Lineup lineup) {
    return new ModelLine(
        Long.toString(model.version()),
        model.publishedAt().toEpochMilli(),
        model.origin().name().toLowerCase(Locale.ROOT),
        model.rows(),
        model.error(),
        model.fitTime().toMillis(),
        model.promoted(),
        model.version() == pinned,
        model.verdict(),
        model.version() == lineup.candidate());
  }

  private static ScoringStatus scoring(Traffic traffic, Optional<CobraModel> serving) {
    List<Traffic.SampledRecord> recent = traffic.recent();
    long[] millis =
        recent.stream().mapToLong(Traffic.SampledRecord::latencyMillis).sorted().toArray();
    return new ScoringStatus(
        traffic.scored(),
        traffic.rates(),
        recent.size(),
        recent.stream().filter(sample -> sample.neighbors() == 0).count(),
        millis.length == 0 ? 0 : millis[millis.length / 2],
        millis.length == 0 ? 0 : millis[millis.length * 99 / 100],
        serving
            .flatMap(CobraModel::historySpec)
            .flatMap(spec -> nextTime(spec, recent))
            .orElse(null));
  }

  /** Returns one step after the newest time of the last records, written as the form takes it. */
  private static Optional<String> nextTime(HistorySpec spec, List<Traffic.SampledRecord> recent) {
    TimeSpec timeline = spec.timeline();
    return recent.stream()
        .skip(Math.max(0, recent.size() - RECORDS_THAT_TELL_THE_TIME))
        .map(Traffic.SampledRecord::row)
        .filter(timeline::hasTime)
        .map(row -> timeline.written(row, 0).asNumber())
        .max(Comparator.comparingLong(Observation::time))
        .map(
            newest ->
                timeline.spell(
                    timeline.after(newest, 1, spec.features().seasonality().cadence()),
                    newest.spelling().offset()));
  }
}
