package io.cobrastreams.monitor;

import io.cobrastreams.feature.Feature;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.catalog.PublishedModel;
import io.cobrastreams.training.Trainer;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What the status page asks for, every few seconds. Its shape is the page's business alone. */
public record StatusReport(
    String name,
    long now,
    Topics topics,
    List<Deployment.Role> roles,
    @Nullable String serving,
    List<Entry> history,
    Training training,
    Scoring scoring,
    Feedback feedback,
    List<Drift> drift,
    long deadLetterCount,
    List<Monitor.Letter> deadLetters) {
  private static final int LEVELS_OFFERED = 100;

  record Entry(
      String version,
      long publishedAt,
      String origin,
      int rows,
      double rmse,
      long fitMillis,
      boolean promoted,
      boolean pinned,
      String verdict) {}

  record Training(int rows, int rowsNeeded, Monitor.Fit fit) {}

  record Scoring(
      long scored, List<Double> rates, int sampled, long withoutNeighbors, long medianNanos) {}

  record Feedback(
      long received,
      long joined,
      long unmatched,
      List<LiveError.Score> scores,
      List<LiveError.Point> points) {}

  /** What the page asks for once for each version. */
  public record Model(
      String version, String label, double coverage, FitReport fit, List<Field> fields) {
    public static Model of(CobraModel model) {
      List<Field> fields = model.schema().features().stream().map(Field::of).toList();
      return new Model(
          model.version(), model.schema().label(), coverageOf(model), model.report(), fields);
    }
  }

  /** One input of the form, with a typical value. */
  record Field(String name, Object typical, List<String> levels) {
    public static Field of(Feature feature) {
      return new Field(
          feature.name(),
          feature.typical(),
          feature.levels().stream().limit(LEVELS_OFFERED).toList());
    }
  }

  public static StatusReport of(Cluster cluster, Deployment deployment, Monitor monitor) {
    long pinned = deployment.pinned().orElse(-1);
    return new StatusReport(
        cluster.name(),
        System.currentTimeMillis(),
        cluster.topics(),
        deployment.roles(),
        deployment.serving().map(CobraModel::version).orElse(null),
        deployment.history().stream().map(entry -> entry(entry, pinned)).toList(),
        new Training(monitor.sampleRows(), Trainer.MIN_ROWS, monitor.fit()),
        scoring(monitor.traffic),
        new Feedback(
            (long) monitor.labelsReceived.count(),
            (long) monitor.labelsJoined.count(),
            (long) monitor.labelsUnmatched.count(),
            monitor.liveError.scores(),
            monitor.liveError.points()),
        deployment.serving().map(monitor::drift).orElse(List.of()),
        monitor.deadLetterCount(),
        monitor.letters());
  }

  /** Returns the share of true values that a model's interval should hold. */
  static double coverageOf(CobraModel model) {
    return Double.parseDouble(model.report().settings().getOrDefault("coverage", "NaN"));
  }

  private static Entry entry(PublishedModel model, long pinned) {
    return new Entry(
        Long.toString(model.version()),
        model.publishedAt().toEpochMilli(),
        model.origin().name().toLowerCase(Locale.ROOT),
        model.rows(),
        Math.sqrt(model.error()),
        model.fitTime().toMillis(),
        model.promoted(),
        model.version() == pinned,
        model.verdict());
  }

  private static Scoring scoring(Traffic traffic) {
    List<Traffic.Sample> recent = traffic.recent();
    long[] nanos = recent.stream().mapToLong(Traffic.Sample::nanos).sorted().toArray();
    return new Scoring(
        traffic.scored(),
        traffic.rates(),
        recent.size(),
        recent.stream().filter(sample -> sample.neighbors() == 0).count(),
        nanos.length == 0 ? 0 : nanos[nanos.length / 2]);
  }
}
