package io.cobrastreams.monitor;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.model.CobraModel;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.kafka.streams.KafkaStreams;

/** The page that Prometheus reads. Gauges are worked out when it asks, and absent while unknown. */
public final class Metrics {
  private static final int LONGEST_LABEL = 100;

  private enum GaugeName {
    MODEL_LOADED("model.loaded", "1 once a model is loaded"),
    MODEL_VERSION("model.version", "The serving model's version"),
    MODEL_AGE("model.age.seconds", "Time since the serving model was published"),
    MODEL_ROWS("model.rows", "The rows that the serving model was fitted on"),
    MODEL_RMSE("model.rmse", "The serving model's error in validation"),
    MODEL_COVERAGE("model.coverage", "The share of true values that the interval should hold"),
    HELD_BACK("models.held.back", "Models held back since the gate last let one pass"),
    LAST_FIT_FAILED("last.fit.failed", "1 from a failed fit until the next good one"),
    SAMPLE_ROWS("training.sample.rows", "The rows in the training sample"),
    HISTORY_LABELS("history.labels", "The labels of the history that this instance holds"),
    HISTORY_ENTITIES("history.entities", "The entities whose labels this instance holds"),
    RUNNING("topology.running", "1 while the topology is processing records"),
    LAG("lag.records", "Records that wait in the partitions that this instance reads"),
    LIVE_LABELS("live.labels", "The true values that a version has been judged by"),
    LIVE_RMSE("live.rmse", "A version's error on its latest true values"),
    LIVE_MACHINE_RMSE("live.machine.rmse", "One machine's error on a version's latest true values"),
    LIVE_COVERAGE("live.coverage", "The share of a version's latest true values in its interval"),
    NAIVE_RMSE("live.naive.rmse", "A naive forecast's error on the latest true values"),
    NAIVE_RATIO("live.naive.ratio", "The live error, over the best naive forecast's"),
    MODEL_LOG_LOSS("model.log.loss", "The serving model's log loss in validation"),
    LIVE_LOG_LOSS("live.log.loss", "A version's log loss on its latest true classes"),
    LIVE_ACCURACY("live.accuracy", "The share of its latest true classes that a version predicted"),
    LIVE_AUC("live.auc", "A version's live area under the ROC curve"),
    LIVE_AVERAGE_PRECISION("live.average.precision", "A version's live average precision"),
    LIVE_BASE_RATE("live.base.rate", "The live average precision of a blind guess"),
    NAIVE_LOG_LOSS("live.naive.log.loss", "The log loss of the latest true classes' own shares"),
    DRIFT("feature.drift", "Population stability index of recent records against training"),
    LIVE_MACHINE_LOG_LOSS(
        "live.machine.log.loss", "One machine's log loss on a version's latest true classes"),
    MACHINE_RATIO(
        "live.best.machine.ratio", "The error on the latest true values, over the best machine's"),
    WORSE_THAN_MACHINE(
        "live.worse.than.machine", "1 while the best machine's live error is clearly lower"),
    LIVE_AGE("live.age.seconds", "Time since a prediction last met its true value"),
    CHALLENGER_RATIO(
        "challenger.loss.ratio", "The challenger's loss over the champion's, on the same labels"),
    CHALLENGER_ERROR(
        "challenger.loss.ratio.error", "The standard error of the challenger's loss ratio"),
    CHALLENGER_LABELS("challenger.labels", "The labels that the challenger is compared on");

    final String metric;
    final String description;

    GaugeName(String metric, String description) {
      this.metric = "cobra." + metric;
      this.description = description;
    }
  }

  /** These are given for each version, and under a second name for all versions together. */
  private static final Set<GaugeName> POOLED =
      Set.of(
          GaugeName.LIVE_RMSE,
          GaugeName.LIVE_MACHINE_RMSE,
          GaugeName.LIVE_COVERAGE,
          GaugeName.LIVE_LOG_LOSS,
          GaugeName.LIVE_MACHINE_LOG_LOSS,
          GaugeName.LIVE_ACCURACY,
          GaugeName.LIVE_AUC,
          GaugeName.LIVE_AVERAGE_PRECISION,
          GaugeName.LIVE_BASE_RATE);

  private record Family(GaugeName name, boolean pooled) {
    MultiGauge.Builder builder() {
      return pooled
          ? MultiGauge.builder(name.metric.replace(".live.", ".live.pooled."))
              .description("For all versions together: " + name.metric.replace('.', '_'))
          : MultiGauge.builder(name.metric).description(name.description);
    }
  }

  private final Monitor monitor;
  private final Deployment deployment;
  private final Map<Family, MultiGauge> gauges = new LinkedHashMap<>();
  private final Map<Family, Map<Tags, Double>> readings = new HashMap<>();

  public Metrics(Monitor monitor, Deployment deployment) {
    this.monitor = monitor;
    this.deployment = deployment;
    Stream.concat(
            Arrays.stream(GaugeName.values()).map(name -> new Family(name, false)),
            POOLED.stream().map(name -> new Family(name, true)))
        .forEach(family -> gauges.put(family, family.builder().register(monitor.registry)));
    Traffic traffic = monitor.traffic;
    LiveError live = monitor.liveError;
    count("predictions", "Records scored from the stream", traffic, Traffic::scored);
    count(
        "predictions.without.neighbors",
        "Records that no training row resembled",
        traffic,
        Traffic::withoutNeighbors);
    count("judged", "Predictions that met their true value", live, LiveError::labels);
    count(
        "judged.covered",
        "Predictions whose interval held their true value",
        live,
        LiveError::covered);
    count(
        "judged.squared.error",
        "The sum of the judged predictions' squared errors",
        live,
        LiveError::squaredError);
    count("judged.correct", "Predictions whose class was the true one", live, LiveError::correct);
    count(
        "judged.log.loss",
        "The sum of the judged predictions' log losses",
        live,
        LiveError::logLoss);
    count(
        "rollbacks",
        "Promotions that were taken back",
        deployment,
        own -> (double) own.lineup().rollbacks());
    new JvmMemoryMetrics().bindTo(monitor.registry);
    new UptimeMetrics().bindTo(monitor.registry);
  }

  public synchronized String scrape() {
    readings.clear();
    read(GaugeName.MODEL_LOADED, deployment.serving().isPresent() ? 1 : 0);
    deployment.serving().ifPresent(this::readModel);
    deployment.servingEntry().ifPresent(this::readEntry);
    read(GaugeName.HELD_BACK, deployment.heldBack().size());
    ChallengerStatus.of(deployment).ifPresent(this::readChallenger);
    monitor.liveError.latest().ifPresent(this::readPooled);
    deployment.roles().forEach(this::readRole);
    monitor.liveError.scores().forEach(this::readVersion);
    gauges.forEach(
        (gauge, series) -> {
          List<MultiGauge.Row<?>> rows = new ArrayList<>();
          readings
              .getOrDefault(gauge, Map.of())
              .forEach((tags, value) -> rows.add(MultiGauge.Row.of(tags, value)));
          series.register(rows, true);
        });
    return monitor.registry.scrape();
  }

  private void readModel(CobraModel model) {
    read(GaugeName.MODEL_ROWS, model.report().rows());
    if (model.predictsClasses()) {
      read(GaugeName.MODEL_LOG_LOSS, model.report().error());
    } else {
      read(GaugeName.MODEL_RMSE, Math.sqrt(model.report().error()));
    }
    read(GaugeName.MODEL_COVERAGE, ModelDescription.coverageOf(model));
    deployment.historySize().ifPresent(this::readHistory);
    monitor
        .drift(model)
        .forEach(each -> read(GaugeName.DRIFT, each.shift(), "feature", each.feature()));
  }

  private void readChallenger(ChallengerStatus challenger) {
    read(GaugeName.CHALLENGER_LABELS, challenger.labels());
    if (challenger.lossRatio() != null && challenger.standardError() != null) {
      read(GaugeName.CHALLENGER_RATIO, challenger.lossRatio());
      read(GaugeName.CHALLENGER_ERROR, challenger.standardError());
    }
  }

  private void readHistory(HistorySize history) {
    read(GaugeName.HISTORY_LABELS, (double) history.labels());
    read(GaugeName.HISTORY_ENTITIES, (double) history.entities());
  }

  private void readEntry(PublishedModel entry) {
    read(GaugeName.MODEL_VERSION, (double) entry.version());
    read(
        GaugeName.MODEL_AGE, Duration.between(entry.publishedAt(), Instant.now()).toMillis() / 1e3);
  }

  private void readRole(Deployment.RoleStatus role) {
    boolean running = role.state() == KafkaStreams.State.RUNNING && !role.stalled();
    read(GaugeName.RUNNING, running ? 1 : 0, "role", role.name());
    read(GaugeName.LAG, (double) role.lag(), "role", role.name());
    if (role.name().equals("training")) {
      read(GaugeName.SAMPLE_ROWS, monitor.sampleRows());
      read(GaugeName.LAST_FIT_FAILED, monitor.fit().failure() == null ? 0 : 1);
    }
  }

  private void readVersion(LiveError.VersionScore version) {
    read(GaugeName.LIVE_LABELS, (double) version.labels(), "model", version.model());
    readScore(version.latest(), false, tags("model", version.model()));
  }

  private void readPooled(LiveScore score) {
    readScore(score, true, Tags.empty());
    read(GaugeName.LIVE_AGE, monitor.liveError.ageMillis() / 1e3);
    GaugeName naive = score.classes() == null ? GaugeName.NAIVE_RMSE : GaugeName.NAIVE_LOG_LOSS;
    score.naive().forEach((name, error) -> read(naive, error, "forecast", name));
    score.againstNaive().ifPresent(best -> read(GaugeName.NAIVE_RATIO, best.ratio()));
    for (MachineComparison best : score.againstMachines()) {
      String scale = best.scale().name().toLowerCase(Locale.ROOT);
      read(GaugeName.MACHINE_RATIO, best.ratio(), "scale", scale);
      read(GaugeName.WORSE_THAN_MACHINE, best.clearlyWorse() ? 1 : 0, "scale", scale);
    }
  }

  private void readScore(LiveScore score, boolean pooled, Tags whose) {
    ObjDoubleConsumer<GaugeName> figure =
        (name, value) -> read(new Family(name, pooled), value, whose);
    ClassScore classes = score.classes();
    figure.accept(classes == null ? GaugeName.LIVE_RMSE : GaugeName.LIVE_LOG_LOSS, score.error());
    figure.accept(GaugeName.LIVE_COVERAGE, score.coverage());
    Family machine =
        new Family(
            classes == null ? GaugeName.LIVE_MACHINE_RMSE : GaugeName.LIVE_MACHINE_LOG_LOSS,
            pooled);
    score
        .machines()
        .forEach((name, error) -> read(machine, error, whose.and(tags("machine", name))));
    if (classes == null) {
      return;
    }
    figure.accept(GaugeName.LIVE_ACCURACY, classes.accuracy());
    // One class alone cannot be ranked.
    if (!Double.isNaN(classes.auc())) {
      figure.accept(GaugeName.LIVE_AUC, classes.auc());
      figure.accept(GaugeName.LIVE_AVERAGE_PRECISION, classes.averagePrecision());
      figure.accept(GaugeName.LIVE_BASE_RATE, classes.baseRate());
    }
  }

  private void read(GaugeName gauge, double value, String... labels) {
    read(new Family(gauge, false), value, tags(labels));
  }

  private void read(Family family, double value, Tags tags) {
    readings.computeIfAbsent(family, unused -> new HashMap<>()).merge(tags, value, Math::max);
  }

  private static Tags tags(String... labels) {
    Tags tags = Tags.empty();
    for (int i = 0; i < labels.length; i += 2) {
      String text = labels[i + 1].replaceAll("[\\p{Cc}\\p{Cs}]", " ");
      int end =
          text.offsetByCodePoints(
              0, Math.min(text.codePointCount(0, text.length()), LONGEST_LABEL));
      tags = tags.and(labels[i], text.substring(0, end));
    }
    return tags;
  }

  private <T> void count(String name, String description, T source, ToDoubleFunction<T> total) {
    FunctionCounter.builder("cobra." + name, source, total)
        .description(description)
        .register(monitor.registry);
  }
}
