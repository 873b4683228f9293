package io.cobrastreams.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.DeadLetter;
import io.cobrastreams.streams.FeedbackListener;
import io.cobrastreams.streams.PipelineListener;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens to a pipeline, and keeps what the metrics and the status page show. */
public final class Monitor implements PipelineListener, FeedbackListener {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final Duration BETWEEN_WARNINGS = Duration.ofHours(1);
  private static final int LETTERS_KEPT = 10;
  private static final int LONGEST_EXCERPT = 200;

  /** A dead letter, cut short. */
  record LetterExcerpt(
      long time,
      String topic,
      int partition,
      long offset,
      String cause,
      String message,
      String payload) {}

  /**
   * What the trainer is doing.
   *
   * @param step null while no fit is running
   * @param failure why the last fit that ended gave no model, or null
   */
  record FitState(@Nullable String step, int done, int total, @Nullable String failure) {}

  public final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  final Traffic traffic = new Traffic();
  final LiveError liveError = new LiveError();
  final Counter labelsReceived = counter("labels.received", "True values that arrived");
  final Counter labelsJoined = counter("labels.joined", "True values that found their record");
  final Counter labelsUnmatched =
      counter("labels.unmatched", "True values that found no record within the window");
  final Counter tooLarge =
      counter("feedback.too.large", "Records too large to join to their label");

  private final Counter skipped = counter("records.skipped", "Tombstones and deletes passed over");
  private final Counter failedFits = counter("fits.failed", "Fits that gave no model");
  private final Counter refusedModels =
      counter("models.refused", "Models that could not be loaded");
  private final Counter failedForecasts =
      counter("forecasts.failed", "Renewals that left an entity without a forecast");
  private final Timer forecastWait =
      Timer.builder("cobra.forecast.wait")
          .description("Time that an entity waited for its new forecast")
          .register(registry);
  private final Timer scoringTime =
      histogram("scoring", "Time to decode, score and encode a sampled record", 1_000, 6);
  private final Timer latency =
      histogram(
          "latency", "Time from a sampled record's timestamp to its prediction", 1_000_000, 6);
  private final Timer fitTime =
      Timer.builder("cobra.fit").description("Time to fit a model").register(registry);

  private final Deque<LetterExcerpt> letters = new ArrayDeque<>();
  private volatile FitState fit = new FitState(null, 0, 0, null);
  private volatile int sampleRows;
  private volatile String serving = "";
  private long lastTick = System.nanoTime();
  private long nextWarning = lastTick;

  /** Starts with nothing heard. */
  public Monitor() {
    // A series that starts at zero lets an alert see its first increase.
    for (Reason reason : Reason.values()) {
      deadLetters(reason);
    }
  }

  @Override
  public void scored(Row row, Prediction prediction, CobraModel model, long nanos, long timestamp) {
    if (traffic.add(row, prediction.neighbors(), timestamp)) {
      scoringTime.record(nanos, TimeUnit.NANOSECONDS);
      latency.record(Traffic.millisSince(timestamp), TimeUnit.MILLISECONDS);
    }
  }

  @Override
  public void deadLetter(DeadLetter letter) {
    deadLetters(letter.reason()).increment();
    LetterExcerpt brief =
        new LetterExcerpt(
            System.currentTimeMillis(),
            letter.topic(),
            letter.partition(),
            letter.offset(),
            cause(letter.reason()),
            letter.message(),
            excerpt(letter.record().value()));
    synchronized (letters) {
      letters.addFirst(brief);
      if (letters.size() > LETTERS_KEPT) {
        letters.removeLast();
      }
    }
  }

  @Override
  public void skipped(String topic) {
    skipped.increment();
  }

  @Override
  public void forecastRenewed(Duration waited) {
    forecastWait.record(waited);
  }

  @Override
  public void forecastFailed() {
    failedForecasts.increment();
  }

  @Override
  public void sampled(int rows) {
    sampleRows = rows;
  }

  @Override
  public void fitStarted(int rows) {
    fit = new FitState("starting", 0, 1, fit.failure);
  }

  @Override
  public void fitProgress(String step, int done, int total) {
    fit = new FitState(step, done, total, fit.failure);
  }

  @Override
  public void fitFinished(CobraModel model, Duration time) {
    fitTime.record(time);
    fit = new FitState(null, 0, 0, null);
  }

  @Override
  public void fitDropped() {
    fit = new FitState(null, 0, 0, fit.failure);
  }

  @Override
  public void fitFailed(String message) {
    failedFits.increment();
    fit = new FitState(null, 0, 0, message);
  }

  @Override
  public void swapped(CobraModel model) {
    serving = model.version();
  }

  @Override
  public void refused(long version, String message) {
    refusedModels.increment();
  }

  @Override
  public void labelReceived() {
    labelsReceived.increment();
  }

  @Override
  public void labelJoined() {
    labelsJoined.increment();
  }

  @Override
  public void labelUnmatched() {
    labelsUnmatched.increment();
  }

  @Override
  public void recordTooLarge() {
    tooLarge.increment();
  }

  @Override
  public void judged(Prediction prediction, double truth) {
    liveError.add(prediction, truth, serving);
  }

  @Override
  public void judged(Prediction prediction, String trueClass) {
    judged(prediction, trueClass, System.currentTimeMillis());
  }

  @Override
  public void judged(Prediction prediction, String trueClass, long timestamp) {
    // Records that are dated next year would stay the newest until then.
    liveError.add(prediction, trueClass, Math.min(timestamp, System.currentTimeMillis()), serving);
  }

  /**
   * Moves the charts on, and logs a loss to a machine. One thread calls this about once a second.
   */
  public void tick() {
    long now = System.nanoTime();
    traffic.tick((now - lastTick) / 1e9);
    liveError.tick(System.currentTimeMillis());
    lastTick = now;
    Optional<String> warning = liveError.latest().flatMap(Concerns::worseThanAMachine);
    if (warning.isPresent() && now - nextWarning >= 0) {
      LOG.warn("{}", warning.get());
      nextWarning = now + BETWEEN_WARNINGS.toNanos();
    }
  }

  FitState fit() {
    return fit;
  }

  int sampleRows() {
    return sampleRows;
  }

  /** Returns the latest dead letters, newest first. */
  List<LetterExcerpt> letters() {
    synchronized (letters) {
      return List.copyOf(letters);
    }
  }

  long deadLetterCount() {
    return (long)
        registry.get("cobra.dead.letters").counters().stream().mapToDouble(Counter::count).sum();
  }

  /** Compares the latest records with a model's training sample, off the stream threads. */
  List<Drift> drift(CobraModel model) {
    List<Row> rows = traffic.recent().stream().map(Traffic.SampledRecord::row).toList();
    return Drift.measure(model.schema().features(), model.report().rows(), rows);
  }

  private Counter deadLetters(Reason reason) {
    return Counter.builder("cobra.dead.letters")
        .description("Records refused")
        .tag("cause", cause(reason))
        .register(registry);
  }

  private static String cause(Reason reason) {
    return reason.name().toLowerCase(Locale.ROOT);
  }

  private static String excerpt(byte @Nullable [] value) {
    if (value == null) {
      return "";
    }
    String text = new String(value, 0, Math.min(value.length, LONGEST_EXCERPT), UTF_8);
    return text.replaceAll("\\p{Cc}", "·") + (value.length > LONGEST_EXCERPT ? "…" : "");
  }

  private Counter counter(String name, String description) {
    return Counter.builder("cobra." + name).description(description).register(registry);
  }

  /** Makes a histogram with buckets at 1, 2 and 5 in each of some decades. */
  private Timer histogram(String name, String description, long leastNanos, int decades) {
    Duration[] buckets =
        LongStream.iterate(leastNanos, nanos -> nanos * 10)
            .limit(decades)
            .flatMap(nanos -> LongStream.of(nanos, 2 * nanos, 5 * nanos))
            .mapToObj(Duration::ofNanos)
            .toArray(Duration[]::new);
    return Timer.builder("cobra." + name)
        .description(description)
        .serviceLevelObjectives(buckets)
        .register(registry);
  }
}
