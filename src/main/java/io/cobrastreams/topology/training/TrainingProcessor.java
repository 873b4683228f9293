package io.cobrastreams.topology.training;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.topology.StoreOwner;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one task that fits. It goes round: take in changes, fit, store, publish, judge.
 *
 * <p>Fitting, publishing and judging run on a worker, and each tick only looks in on them. What is
 * due follows from the two stores alone: a stored fit that is not marked published is to be
 * published, and rows unlike the stored fit's are to be fitted. So a restart needs no other record.
 */
public final class TrainingProcessor implements Processor<byte[], SampleChange, Void, Void> {
  private static final Duration TICK = Duration.ofMillis(250);

  private static final Logger LOG = LoggerFactory.getLogger(TrainingProcessor.class);

  /** A fit reads Kafka and writes to disk, and a fault of either may pass. */
  private static final Duration BETWEEN_FITS = Duration.ofSeconds(30);

  private static final Duration BETWEEN_ATTEMPTS = Duration.ofSeconds(2);

  // The rest is for the decoded rows, the fit, and the serving and the stored model.
  private static final int HEAP_PARTS = 4;

  private final Wiring wiring;
  private final Fitter fitter;
  private final TrainingSettings training;
  private final Publisher publisher;
  private final TrainingHost host;

  private ProcessorContext<Void, Void> context;
  private TrainingData rows;
  private ModelStore models;
  private FitSchedule schedule;
  private Referee referee;
  private @Nullable Future<Candidate> fitting;
  private @Nullable Future<Boolean> publishing;
  private @Nullable Future<Optional<Verdict>> judging;
  private String lastTried = "";
  private long nextAttempt;
  private long lastTick;
  private long tickBefore;

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before anything else.
  private TrainingProcessor(Wiring wiring, TrainingSettings training, TrainingHost host) {
    this.wiring = wiring;
    this.host = host;
    publisher = host.publisher();
    this.training = training;
    fitter = new Fitter(wiring, training, publisher);
  }

  public static ProcessorSupplier<byte[], SampleChange, Void, Void> supplier(
      Wiring wiring, TrainingSettings training, TrainingHost host) {
    return StoreOwner.of(
        () -> new TrainingProcessor(wiring, training, host),
        store(SampleStore.STORE, Serdes.Bytes()),
        store(ModelStore.STORE, Serdes.String()));
  }

  // In memory: a fit needs the whole sample there anyway, and after a crash under exactly-once a
  // store on disk is rebuilt from its changelog too.
  private static <K> StoreBuilder<?> store(String name, Serde<K> keys) {
    return Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), keys, Serdes.ByteArray())
        .withLoggingEnabled(Map.of(TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(64 << 20)));
  }

  @Override
  public void init(ProcessorContext<Void, Void> context) {
    this.context = context;
    rows = open();
    lastTick = context.currentSystemTimeMs();
    models = new ModelStore(context.getStateStore(ModelStore.STORE));
    schedule = new FitSchedule(wiring.settings(), context.currentSystemTimeMs());
    referee = new Referee(wiring.settings(), publisher, fitter, context.currentSystemTimeMs());
    // A fit that was published, and yet nothing serves: the topic has lost it, so it is due again.
    lastTried =
        models
            .head()
            .filter(fit -> !fit.getPublished() || publisher.incumbent().isPresent())
            .map(FitRecord::getSample)
            .orElse("");
    if (!fitter.fingerprint(rows).equals(lastTried) || rows.isOversized()) {
      schedule.refitSoon();
    }
    if (rows.size() > 0) {
      LOG.info("Restored a training sample of {} rows.", rows.size());
    }
    reportSize();
    context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  private TrainingData open() {
    Optional<TimeSpec> timeline = training.timeline();
    if (timeline.isPresent()) {
      return new HistoryData(
          context.getStateStore(ModelStore.STORE), host.labels(), timeline.get());
    }
    long maxBytes = Runtime.getRuntime().maxMemory() / HEAP_PARTS;
    int maxRows = wiring.settings().sampleSize();
    return new SampleData(
        new SampleStore(
            context.getStateStore(SampleStore.STORE), maxRows, maxBytes, RareClasses.of(training)),
        maxRows);
  }

  @Override
  public void process(Record<byte[], SampleChange> record) {
    long now = context.currentSystemTimeMs();
    TrainingData.Effect effect = rows.apply(record.value(), now);
    if (effect.forgotten()) {
      abandonFit();
    }
    reportSize();
    // A test driver brings a tally only after the move of its clock that followed the rows.
    boolean late = host.isInline() && record.value() instanceof SampleChange.Tally;
    schedule.rowsChanged(effect.rowsChanged(), late ? tickBefore : now);
    referee.rowsChanged(effect, late ? tickBefore : now);
    if (late) {
      work(now);
    }
  }

  private void reportSize() {
    wiring.listener().sampled((int) Math.min(rows.size(), wiring.settings().sampleSize()));
  }

  /** The next model must not be one that was begun on rows that are now forgotten. */
  private void abandonFit() {
    dropFit();
    if (publishing == null && models.head().filter(FitRecord::getPublished).isEmpty()) {
      models.forget();
    }
    lastTried = "";
    schedule.refitSoon();
  }

  private void dropFit() {
    if (fitting != null) {
      fitting.cancel(true);
    }
    fitting = null;
  }

  private void tick(long now) {
    tickBefore = lastTick;
    lastTick = now;
    work(now);
  }

  private void work(long now) {
    rows.tidy(now);
    if (host.isInline()) {
      schedule.clockWasMoved();
    }
    do {
      step(now);
    } while (host.isInline() && isBusy());
  }

  private boolean isBusy() {
    return fitting != null || publishing != null || judging != null;
  }

  private void step(long now) {
    if (fitting != null && fitting.isDone()) {
      store(fitting);
    }
    if (publishing != null && publishing.isDone()) {
      settle(publishing, now);
    }
    if (judging != null && judging.isDone()) {
      hear(judging, now);
    }
    if (isBusy() || now < nextAttempt) {
      return;
    }
    Optional<FitRecord> stored = models.head();
    if (stored.isPresent() && !stored.get().getPublished()) {
      publish(referee.wantsTrial(now));
      return;
    }
    judging = referee.nextLook(rows, stored, now).map(this::start).orElse(null);
    if (judging == null && !referee.holdsTrial()) {
      fitIfDue(now, stored.isEmpty());
    } else if (!fitter.fingerprint(rows).equals(lastTried)) {
      schedule.beginWaiting(now);
    }
  }

  private void fitIfDue(long now, boolean first) {
    String fingerprint = fitter.fingerprint(rows);
    if (rows.size() == 0
        || !rows.isWhole()
        || fingerprint.equals(lastTried)
        || !schedule.isDue(now, first, rows.size())) {
      return;
    }
    lastTried = fingerprint;
    if (rows.size() < Trainer.MIN_ROWS) {
      LOG.info(
          "The first fit needs {} training rows, and {} have come.", Trainer.MIN_ROWS, rows.size());
      return;
    }
    Callable<Candidate> fit = rows.fit(fitter, fingerprint);
    referee.fitBegan();
    fitting = start(() -> tellingOfADrop(fit));
  }

  /** The worker tells, so that nothing of the fit is heard afterwards. */
  private Candidate tellingOfADrop(Callable<Candidate> fit) throws Exception {
    try {
      return fit.call();
    } catch (CancellationException | InterruptException e) {
      wiring.listener().fitDropped();
      throw e;
    }
  }

  private void store(Future<Candidate> finished) {
    try {
      if (models.writeSome(result(finished))) {
        fitting = null;
      }
    } catch (ExecutionException e) {
      fitting = null;
      String reason = KafkaFaults.explain(e);
      if (KafkaFaults.has(e, RetriableException.class) || KafkaFaults.has(e, IOException.class)) {
        LOG.warn(
            "The fit failed, and is tried again in {} s. {}", BETWEEN_FITS.toSeconds(), reason);
        lastTried = "";
        nextAttempt = context.currentSystemTimeMs() + BETWEEN_FITS.toMillis();
        schedule.refitSoon();
      } else {
        LOG.warn("The fit failed, and is tried again when the sample changes. {}", reason);
      }
      LOG.debug("The fit's failure", e);
      wiring.listener().fitFailed(reason);
    }
  }

  private void publish(boolean onTrial) {
    try {
      Candidate stored = models.read();
      Candidate fit = new Candidate(stored.record(), stored.model(), onTrial);
      publishing = start(() -> publisher.publish(fit));
    } catch (CobraException e) {
      LOG.warn("{} The model is fitted again.", e.getMessage());
      models.forget();
      lastTried = "";
    }
  }

  private void settle(Future<Boolean> finished, long now) {
    publishing = null;
    try {
      if (result(finished)) {
        models.markPublished();
        return;
      }
    } catch (ExecutionException e) {
      if (KafkaFaults.has(e, AuthorizationException.class)
          || KafkaFaults.has(e, AuthenticationException.class)) {
        throw new CobraException(KafkaFaults.explain(e), e);
      }
      LOG.warn(
          "The model is not published yet, and will be tried again. {}", KafkaFaults.explain(e));
    }
    nextAttempt = now + BETWEEN_ATTEMPTS.toMillis();
  }

  private void hear(Future<Optional<Verdict>> finished, long now) {
    judging = null;
    try {
      result(finished).ifPresent(models::markJudged);
      referee.looked(false, now);
    } catch (ExecutionException e) {
      LOG.warn(
          "The models are not compared yet, and will be tried again. {}", KafkaFaults.explain(e));
      referee.looked(true, now);
      nextAttempt = now + BETWEEN_ATTEMPTS.toMillis();
    }
  }

  private <T> Future<T> start(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    host.worker().execute(task);
    return task;
  }

  private static <T> T result(Future<T> finished) throws ExecutionException {
    try {
      return finished.get();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /** The task is stopping or moving, and its next owner will redo whatever is cut short. */
  @Override
  public void close() {
    dropFit();
    if (publishing != null) {
      publishing.cancel(true);
      publishing = null;
    }
    if (judging != null) {
      judging.cancel(true);
      judging = null;
    }
  }
}
