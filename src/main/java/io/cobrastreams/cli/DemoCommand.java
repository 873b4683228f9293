package io.cobrastreams.cli;

import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.cli.console.LogSetup;
import io.cobrastreams.cli.console.ProgressLine;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.demo.DemoClient;
import io.cobrastreams.cli.demo.DemoData;
import io.cobrastreams.cli.demo.DemoReport;
import io.cobrastreams.cli.option.FileOptions;
import io.cobrastreams.cli.option.HttpOptions;
import io.cobrastreams.cli.option.TrainingOptions;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.http.WebServer;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.training.TrainingSettings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "demo",
    description = {
      "See it all work, on your file or on a generated stream.",
      "",
      "Starts a Kafka broker, streams four fifths of the rows through the training topology and the"
          + " rest through the scoring topology, and compares the predictions with the true values."
          + " With --time, the newest rows are held out, and their labels follow them."
          + " It uses free ports and leaves nothing behind.",
      "",
      "  cobra demo",
      "  cobra demo --label fraud        (generated card payments)",
      "  cobra demo wine.csv --label quality --keep-running",
      "  cobra demo sales.csv --label sold --time day --entity shop --label-delay 2d"
    })
final class DemoCommand implements Callable<Integer> {
  /** Keeps the fits of a demo that is left running short. */
  private static final int SAMPLE_SIZE = 8000;

  private static final String NAME = "cobra";

  /** A label passes two commits on its way to the history, and each round waits for that. */
  private static final Map<String, String> BRISK =
      Map.of(
          "commit.interval.ms",
          "50",
          "poll.ms",
          "20",
          "fetch.max.wait.ms",
          "50",
          "retry.backoff.ms",
          "20");

  private static final Duration QUIET = Duration.ofSeconds(1);
  private static final Duration NEVER = Duration.ofDays(365);

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "Rows with a label, or - for standard input. Default: generated rows.")
  private @Nullable Path file;

  @Option(
      names = "--keep-running",
      description = "Then keep records and true values flowing, and serve the status page.")
  private boolean keepRunning;

  @Mixin private TrainingOptions training;
  @Mixin private FileOptions files;
  @Mixin private HttpOptions http;

  private final Terminal terminal;

  DemoCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    LogSetup.hush();
    WebServer.Settings page = http.settings(0);
    DemoData data = data();
    CompletableFuture<Void> stop = terminal.stopRequested();
    DemoReport report = new DemoReport(terminal, data);
    report.begin();
    Path folder = Files.createTempDirectory("cobra-demo");
    try (Closeable removal = () -> FileUtils.deleteDirectory(folder.toFile());
        EmbeddedBroker broker = BrokerCommand.start(folder, 0);
        ProgressLine progress = terminal.progress("  Fitting")) {
      Cluster cluster = new Cluster(broker.bootstrapServers(), NAME, Topics.named(NAME), BRISK);
      FirstFit fit = new FirstFit(progress);
      try (Service service = new Service(cluster, streamSettings(folder, data), fit);
          DemoClient client = new DemoClient(cluster, data)) {
        report.step("Started Apache Kafka on %s", cluster.bootstrapServers());
        service.addTraining(data.settings());
        service.addScoring();
        if (keepRunning) {
          service.addFeedback(feedback(data));
        }
        String url = keepRunning ? service.listen(page) : "";
        new DemoShow(data, report, service, client, stop).play(fit.model);
        if (keepRunning) {
          client.keepSending();
          report.stillRunning(url, cluster.bootstrapServers());
          service.await(stop, client.failure());
        } else {
          report.nextSteps();
        }
      }
    }
    return ExitCode.OK;
  }

  private DemoData data() {
    if (file == null) {
      boolean payments = training.label().filter(DemoData.PAYMENTS_LABEL::equals).isPresent();
      TrainingSettings settings =
          training.settings(payments ? DemoData.PAYMENTS_LABEL : DemoData.GENERATED_LABEL);
      if ((training.label().isPresent() && !payments) || settings.timeline().isPresent()) {
        terminal.err().println("Without a FILE, --label and --time are not used.");
      }
      return DemoData.generate(settings);
    }
    TrainingSettings settings = training.settings();
    RowFile rows = files.read(file, terminal.err());
    return DemoData.of(rows.name(), rows.rows(), settings);
  }

  private static StreamSettings streamSettings(Path folder, DemoData data) {
    StreamSettings.Builder settings =
        StreamSettings.builder()
            .sampleSize(SAMPLE_SIZE)
            .quietPeriod(QUIET)
            .stateDir(folder.resolve("state"));
    if (!data.generated() && data.settings().timeline().isPresent()) {
      // A round may be longer than the delay, and then has labels sent ahead of their records.
      // History keeps those from a record, but a second fit would learn them.
      settings.quietPeriod(NEVER).fitInterval(NEVER);
    }
    return settings.build();
  }

  /** The demo's labels come at once, but a window under their stated delay draws a warning. */
  private static FeedbackSettings feedback(DemoData data) {
    Duration delay = data.settings().timeline().map(TimeSpec::delay).orElse(Duration.ZERO);
    return new FeedbackSettings(
        data.settings().label(), delay.plus(Duration.ofMinutes(5)), data.generated());
  }

  /** The part of the demo that has an end. */
  private record DemoShow(
      DemoData data,
      DemoReport report,
      Service service,
      DemoClient client,
      CompletableFuture<Void> stop) {

    void play(CompletableFuture<CobraModel> firstModel) {
      client.sendTraining();
      report.step("Sent %,d rows to cobra.training", data.training().size());
      service.start(stop);
      CobraModel model = await(firstModel);
      report.step(
          "The training topology fitted %d machines on %,d rows",
          model.machines().size(), model.report().rows());
      SortedMap<Integer, Prediction> predictions = await(client.score(service::serving));
      report.step(
          "The scoring topology scored %,d %s",
          predictions.size(),
          model.timeline().isPresent() ? "later rows, as labels came in" : "held-out rows");
      report.results(model, predictions);
    }

    private <T> T await(CompletableFuture<T> result) {
      service.await(result, stop, client.failure());
      if (!result.isDone()) {
        throw new CobraException("The demo was stopped before its end.");
      }
      return result.join();
    }
  }

  /** Shows the first fit's progress, and gives its model once that is being served. */
  private static final class FirstFit implements PipelineListener {
    final CompletableFuture<CobraModel> model = new CompletableFuture<>();
    private final ProgressLine progress;

    FirstFit(ProgressLine progress) {
      this.progress = progress;
    }

    @Override
    public void fitProgress(String step, int done, int total) {
      if (!model.isDone()) {
        progress.advanced(step, done, total);
      }
    }

    @Override
    public void fitFailed(String message) {
      progress.close();
      model.completeExceptionally(new CobraException(message));
    }

    @Override
    public void swapped(CobraModel served) {
      progress.close();
      model.complete(served);
    }
  }
}
