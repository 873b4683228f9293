package io.cobrastreams.cli;

import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.cli.console.SetupScript;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.DurationConverter;
import io.cobrastreams.cli.option.FormatOptions;
import io.cobrastreams.cli.option.HttpOptions;
import io.cobrastreams.cli.option.KafkaOptions;
import io.cobrastreams.cli.option.QuantilesOption;
import io.cobrastreams.cli.option.StreamOptions;
import io.cobrastreams.cli.option.ThresholdOption;
import io.cobrastreams.cli.option.TrainingOptions;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.http.WebServer;
import io.cobrastreams.simd.Vectors;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.Requirements;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.topology.forecast.ForecastTopics;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = {
      "Learn from one topic and score another, until stopped.",
      "",
      "Fits a model on the rows of NAME.training, and fits again as more arrive. Each record of",
      "NAME.features gets a prediction on NAME.predictions, or a letter on NAME.dead-letters.",
      "Without --bootstrap-servers it starts a Kafka broker of its own. SIGTERM or Ctrl-C",
      "finishes the work in hand and exits.",
      "",
      "  cobra run --label price",
      "  cobra run --role scoring --bootstrap-servers kafka:9092 --threads 4"
    })
final class RunCommand implements Callable<Integer> {
  private static final int USUAL_HTTP_PORT = 8080;

  enum RoleChoice {
    ALL,
    TRAINING,
    SCORING,
    FEEDBACK
  }

  /** All that was asked for, checked before anything starts. Null is a role that is not run. */
  private record Roles(
      @Nullable TrainingSettings training,
      boolean scoring,
      @Nullable FeedbackSettings feedback,
      StreamSettings streams,
      WebServer.Settings http) {}

  @Option(
      names = "--role",
      paramLabel = "ROLE",
      split = ",",
      description =
          "The topologies to run: training, scoring or feedback. Default: all, which is training"
              + " and scoring, and feedback too under --feedback.")
  private List<RoleChoice> roles = new ArrayList<>(List.of(RoleChoice.ALL));

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Where the embedded broker and local state are kept. Default: cobra-data.")
  private Path dataDir = Path.of("cobra-data");

  @Option(
      names = "--kafka-port",
      paramLabel = "PORT",
      description = "Port of the embedded broker; 0 takes a free one. Default: 9092.")
  private int kafkaPort = 9092;

  @Option(
      names = "--feedback",
      description =
          "In the role all, join the true values on NAME.labels, for live error and new training rows.")
  private boolean feedback;

  @Option(
      names = "--feedback-window",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description =
          "How long a record and its true value wait for each other. Default: twice the label delay, and at least 1d.")
  private @Nullable Duration feedbackWindow;

  @Option(
      names = "--feedback-trains",
      negatable = true,
      defaultValue = "true",
      fallbackValue = "true",
      description = "Send the joined rows to NAME.training. Default: on.")
  private boolean feedbackTrains;

  @Option(
      names = "--http-learns",
      description =
          "Send the rows of each inference request that has an id to NAME.features, so that they count as records and can get their labels.")
  private boolean httpLearns;

  @Option(
      names = "--dry-run",
      description =
          "Print the topics and ACLs that these settings need, as commands of Kafka's tools, and exit.")
  private boolean dryRun;

  @Mixin private TrainingOptions training;
  @Mixin private StreamOptions streams;
  @Mixin private QuantilesOption quantiles;
  @Mixin private ThresholdOption threshold;
  @Mixin private HttpOptions http;
  @Mixin private KafkaOptions kafka;
  @Mixin private FormatOptions formats;

  private final Terminal terminal;

  RunCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Roles plan = plan();
    Cluster given = kafka.cluster();
    if (dryRun) {
      SetupScript.print(requirements(plan, given), terminal.out());
      return ExitCode.OK;
    }
    CompletableFuture<Void> stop = terminal.stopRequested();
    if (kafka.bootstrapServers().isPresent()) {
      serve(plan, given, "", stop);
      return ExitCode.OK;
    }
    try (EmbeddedBroker broker = BrokerCommand.start(dataDir, kafkaPort)) {
      String note = " (embedded; its data is in " + dataDir + ")";
      serve(plan, kafka.cluster(broker.bootstrapServers()), note, stop);
      return ExitCode.OK;
    }
  }

  private Roles plan() {
    boolean all = roles.contains(RoleChoice.ALL);
    try {
      StreamSettings.Builder settings = streams.settings();
      threshold.threshold().ifPresent(its -> settings.threshold(its.name(), its.probability()));
      return new Roles(
          all || roles.contains(RoleChoice.TRAINING) ? training.settings() : null,
          all || roles.contains(RoleChoice.SCORING),
          (all && feedback) || roles.contains(RoleChoice.FEEDBACK) ? feedbackSettings() : null,
          settings
              .quantiles(quantiles.levels())
              .formats(formats.settings())
              .stateDir(dataDir.resolve("state"))
              .build(),
          httpLearns ? http.settings(USUAL_HTTP_PORT).learning() : http.settings(USUAL_HTTP_PORT));
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  private FeedbackSettings feedbackSettings() {
    FeedbackSettings usual = FeedbackSettings.of(training.settings(), feedbackTrains);
    return feedbackWindow == null ? usual : usual.withWindow(feedbackWindow);
  }

  private Requirements requirements(Roles plan, Cluster cluster) {
    Requirements needed = new Requirements(cluster, plan.streams());
    if (plan.training() != null) {
      needed.addTraining(plan.training());
    }
    if (plan.scoring()) {
      needed.addScoring();
    }
    if (plan.feedback() != null) {
      needed.addFeedback(plan.feedback());
    }
    if (training.sharesHistory()) {
      needed.addEntities(plan.scoring());
    }
    if (training.namesHorizon()) {
      needed.addForecasts(plan.scoring());
    }
    if (httpLearns) {
      needed.addRequests();
    }
    return needed;
  }

  private void serve(Roles plan, Cluster cluster, String note, CompletableFuture<Void> stop) {
    try (Service service = new Service(cluster, plan.streams(), PipelineListener.NONE)) {
      if (plan.training() != null) {
        service.addTraining(plan.training());
      }
      if (plan.scoring()) {
        Vectors.fallbackReason().ifPresent(LoggerFactory.getLogger(RunCommand.class)::warn);
        service.addScoring();
      }
      if (plan.feedback() != null) {
        service.addFeedback(plan.feedback());
      }
      String page = service.listen(plan.http());
      if (service.start(stop)) {
        announce(plan, cluster, note, page);
        service.await(stop);
      }
      LoggerFactory.getLogger(RunCommand.class).info("Finishing the work in hand, then stopping.");
    }
  }

  private void announce(Roles plan, Cluster cluster, String note, String page) {
    Topics topics = cluster.topics();
    terminal.out().println(cluster.name() + " is running. Ctrl-C stops it.");
    line("Kafka", cluster.bootstrapServers() + note);
    line("Status page", page);
    if (plan.training() != null) {
      line("Training", "learns " + plan.training().label() + " from " + topics.training());
    }
    if (plan.scoring()) {
      line("Scoring", "scores " + topics.features() + " into " + topics.predictions());
    }
    if (plan.scoring() && training.namesHorizon()) {
      line("Forecasts", "are kept on " + ForecastTopics.of(cluster).forecasts());
    }
    if (plan.feedback() != null) {
      line("Feedback", "takes true values from " + topics.labels());
    }
    terminal.out().flush();
  }

  private void line(String name, String text) {
    terminal.out().printf("  %-12s %s%n", name, Wording.printable(text));
  }
}
