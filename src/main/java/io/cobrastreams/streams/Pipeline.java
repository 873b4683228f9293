package io.cobrastreams.streams;

import io.cobrastreams.catalog.ChallengerFollower;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.ModelFollower;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.ClusterWatcher;
import io.cobrastreams.kafka.ConsumerGroup;
import io.cobrastreams.kafka.DoublingRisks;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.kafka.PipelineThreads;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.kafka.TopologyNeeds;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.topology.DeadLetters;
import io.cobrastreams.topology.RegistryRetry;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.entity.EntityLookup;
import io.cobrastreams.topology.feedback.JoinedLabels;
import io.cobrastreams.topology.forecast.ForecastReader;
import io.cobrastreams.topology.forecast.ForecastShare;
import io.cobrastreams.topology.forecast.ForecastTopics;
import io.cobrastreams.topology.history.HistoryFollower;
import io.cobrastreams.topology.history.HistoryShare;
import io.cobrastreams.topology.history.HistoryTopics;
import io.cobrastreams.topology.history.PartitionedFeatures;
import io.cobrastreams.topology.training.TrainerSupervisor;
import io.cobrastreams.topology.training.Trainers;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs topologies in this process, each as a Kafka Streams application of its own, and follows the
 * models topic for them. Add the roles, start it, wait on {@link #termination}, and close it.
 */
public final class Pipeline implements AutoCloseable {

  private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);
  private static final String TRAINING = Trainers.ROLE;
  private static final String SCORING = "scoring";
  private static final String FEEDBACK = "feedback";

  private final Cluster cluster;
  private final StreamSettings settings;
  private final PipelineListener listener;
  private final RegistryRetry registryRetry = new RegistryRetry();
  private final Map<String, Blueprint> roles = new LinkedHashMap<>();
  private final Set<String> topics = new LinkedHashSet<>();
  private final Map<String, Application> applications = new ConcurrentHashMap<>();
  private final CompletableFuture<Void> termination = new CompletableFuture<>();
  private final JoinedLabels joined = new JoinedLabels();
  private final PipelineThreads threads;
  private final HistoryShare history;

  private final ForecastReader forecasts;
  private final EntityLookup entities;
  private final boolean copiesHistory;
  private volatile @Nullable Admin admin;
  private volatile @Nullable ModelFollower follower;
  private volatile @Nullable ClusterWatcher watcher;
  private volatile @Nullable TrainingSettings training;
  private volatile @Nullable TrainerSupervisor trainer;
  private volatile boolean closing;

  private record Blueprint(Function<Wiring, Topology> topology, Map<String, ?> defaults) {}

  /** Prepares a pipeline with no roles. */
  public Pipeline(Cluster cluster, StreamSettings settings, PipelineListener listener) {
    this(cluster, settings, listener, false);
  }

  /** Prepares one whose model may have the whole history in this heap, and so asks no scorer. */
  Pipeline(
      Cluster cluster, StreamSettings settings, PipelineListener listener, boolean copiesHistory) {
    this.copiesHistory = copiesHistory;
    this.cluster = cluster;
    this.settings = settings;
    this.listener = listener;
    history = new HistoryShare(cluster);
    forecasts = new ForecastReader(cluster);
    threads = new PipelineThreads(cluster, this::fail);
    entities = new EntityLookup(cluster, threads::supervise, this::serving, this::applications);
    topics.add(cluster.topics().models());
  }

  /** Adds the training topology. Of all instances that have it, one fits and the rest stand by. */
  public synchronized void addTraining(TrainingSettings training) {
    addRole(
        TRAINING,
        new Blueprint(
            wiring ->
                TrainingTopology.build(
                    wiring,
                    training,
                    Objects.requireNonNull(trainer).host(wiring, follower(), threads.fitWorker())),
            TrainerSupervisor.defaults(settings)),
        cluster.topics().training(),
        cluster.topics().deadLetters());
    this.training = training;
  }

  /**
   * Adds the scoring topology. It takes no partitions until this instance has a model. If that has
   * a horizon, it also keeps the forecasts topic.
   */
  public synchronized void addScoring() {
    addRole(
        SCORING,
        new Blueprint(
            wiring -> ScoringTopology.build(wiring, follower()::model, HistoryTopics.of(cluster)),
            Map.of(StreamsConfig.NUM_STREAM_THREADS_CONFIG, settings.threads())),
        cluster.topics().features(),
        cluster.topics().predictions(),
        cluster.topics().deadLetters());
  }

  /** Adds the feedback topology, which joins late labels to their records and predictions. */
  public void addFeedback(FeedbackSettings feedback) {
    addFeedback(feedback, new FeedbackListener() {});
  }

  /** Adds the feedback topology, with a listener for what becomes of the labels. */
  public synchronized void addFeedback(FeedbackSettings feedback, FeedbackListener outcomes) {
    Topics names = cluster.topics();
    add(
        FEEDBACK,
        wiring -> FeedbackTopology.build(wiring, feedback, outcomes, this::serving, joined),
        names.features(),
        names.predictions(),
        names.labels(),
        names.training(),
        names.deadLetters());
  }

  /**
   * Adds any other topology, as the application NAME-ROLE.
   *
   * @param topicsUsed topics to create if they are missing
   */
  public synchronized void add(
      String role, Function<Wiring, Topology> topology, String... topicsUsed) {
    addRole(role, new Blueprint(topology, Map.of()), topicsUsed);
  }

  /**
   * Checks the cluster, creates missing topics, loads the current model and starts the roles.
   *
   * @throws CobraException with the cause and the remedy; close the pipeline then too
   */
  public synchronized void start() {
    if (admin != null || closing) {
      throw new IllegalStateException("A pipeline starts only once");
    }
    Admin connected = Preflight.connect(cluster);
    admin = connected;
    try {
      Wiring wiring = prepare(connected);
      HistoryFollower.Host host =
          new HistoryFollower.Host(
              threads::supervise, threads.calibrator(), copiesHistory ? null : this::shareHistory);
      HistoryFollower labels = new HistoryFollower(cluster, host);
      ModelFollower models =
          new ModelFollower(cluster, settings, listener, labels, challengers(host));
      follower = models;
      roles.forEach(
          (name, role) ->
              prepareTopics(connected, name, role.topology().apply(wiring), settings.partitions()));
      roles.forEach((name, role) -> open(name, role, wiring));
      models.catchUp();
      launch(connected, models, labels, wiring);
    } catch (KafkaException e) {
      throw new CobraException("%s cannot start. %s".formatted(cluster, KafkaFaults.explain(e)), e);
    }
  }

  /** Completes once the pipeline is closed, or with a {@link CobraException} when a thread dies. */
  public CompletableFuture<Void> termination() {
    return termination.copy();
  }

  public StreamSettings settings() {
    return settings;
  }

  /** Returns the model that this instance serves. */
  public Optional<CobraModel> serving() {
    return Optional.ofNullable(follower).flatMap(ModelFollower::served).map(Served::model);
  }

  /** Returns how much of the history this instance holds, if its model has one. */
  public Optional<HistorySize> historySize() {
    return serving()
        .flatMap(
            model ->
                history
                    .size()
                    .filter(share -> PartitionedFeatures.of(model) != null)
                    .or(() -> model.scorer().history().map(History::size)));
  }

  /** Returns the record that the forecasts topic has under a key. Any instance can tell. */
  public Optional<byte[]> forecastRecord(String key) {
    return forecasts.find(key);
  }

  /** Returns what tells of single entities, for the status page. Any instance can ask. */
  public EntityLookup entities() {
    return entities;
  }

  /** Returns the published models, as this instance last saw them. */
  public ModelCatalog catalog() {
    return Optional.ofNullable(follower).map(ModelFollower::catalog).orElse(ModelCatalog.EMPTY);
  }

  /** Returns the applications by role, for their state and metrics. */
  public Map<String, KafkaStreams> applications() {
    return applications.entrySet().stream()
        .collect(
            Collectors.toUnmodifiableMap(Map.Entry::getKey, entry -> entry.getValue().streams()));
  }

  /** Tells whether records are held up because Kafka or the schema registry is away. */
  public boolean isStalled() {
    return outage().isPresent();
  }

  /** Says which of the two is away, in the words of the log. */
  public Optional<String> outage() {
    return Optional.ofNullable(watcher).flatMap(ClusterWatcher::outage).or(registryRetry::outage);
  }

  /** Commits the work in hand and stops. A fit in progress is dropped, and redone at next start. */
  @Override
  public synchronized void close() {
    if (closing) {
      return;
    }
    synchronized (applications) {
      closing = true;
    }
    registryRetry.end();
    threads.runAll(applications.values(), Application::close);
    if (threads.stop() && follower != null) {
      follower.close();
    }
    forecasts.close();
    if (admin != null) {
      admin.close(Duration.ZERO);
    }
    termination.complete(null);
  }

  private void addRole(String name, Blueprint role, String... topicsUsed) {
    if (admin != null || roles.putIfAbsent(name, role) != null) {
      throw new IllegalStateException("Add the role " + name + " once, and before the start");
    }
    topics.addAll(List.of(topicsUsed));
  }

  private Wiring prepare(Admin connected) {
    if (!roles.isEmpty()) {
      Preflight.requireGroups(cluster, connected);
    }
    if (settings.guarantee() == Guarantee.EXACTLY_ONCE) {
      Preflight.requireTransactions(cluster, connected);
      DoublingRisks.warnOfBrokers(connected);
    }
    TopicSetup setup = new TopicSetup(cluster, connected);
    setup.createMissing(topics, settings.partitions());
    setup.warnIfModelsExpire();
    if (roles.containsKey(SCORING)) {
      DoublingRisks.warnOfLostOffsets(ConsumerGroup.of(cluster, connected, SCORING));
    }
    trainer =
        training == null ? null : new TrainerSupervisor(cluster, connected, settings, training);
    Topics names = cluster.topics();
    return new Wiring(
        names,
        settings,
        listener,
        registryRetry,
        new DeadLetters(setup.rules(names.deadLetters())),
        setup.rules(names.predictions()),
        setup.rules(names.training()),
        () -> follower().challenger());
  }

  private @Nullable ChallengerFollower challengers(HistoryFollower.Host host) {
    boolean scores = roles.containsKey(SCORING);
    return scores || roles.containsKey(FEEDBACK)
        ? new ChallengerFollower(cluster, settings, new HistoryFollower(cluster, host), scores)
        : null;
  }

  private void prepareTopics(Admin connected, String role, Topology topology, int partitions) {
    try {
      new TopicSetup(cluster, connected)
          .prepare(TopologyNeeds.of(cluster, role, topology, partitions));
    } catch (LinkageError anotherRelease) {
      LOG.debug("The internal topics of {} are left to Streams.", role, anotherRelease);
    }
  }

  private void launch(
      Admin connected, ModelFollower models, HistoryFollower labels, Wiring wiring) {
    applications.forEach(
        (role, application) -> {
          if (role.equals(TRAINING)) {
            train(Objects.requireNonNull(trainer), application, models);
          } else if (!role.equals(SCORING)) {
            application.streams().start();
          }
        });
    Application scoring = applications.get(SCORING);
    if (scoring != null) {
      if (!models.firstModel().isDone()) {
        LOG.info(
            "There is no model yet. Records wait in {} until there is.",
            cluster.topics().features());
      }
      threads.supervise(
          () -> {
            Futures.await(models.firstModel());
            labels.awaitEntities();
            scoring.streams().start();
            threads.supervise(
                () ->
                    ForecastShare.run(
                        cluster,
                        connected,
                        models::model,
                        plan ->
                            startShare(
                                connected,
                                wiring,
                                ForecastTopics.ROLE,
                                plan.partitions(),
                                shared -> ForecastTopology.build(shared, plan))));
            history.run(
                connected,
                models::model,
                plan ->
                    startShare(
                        connected,
                        wiring,
                        HistoryTopics.ROLE,
                        plan.partitions(),
                        shared -> HistoryTopology.build(shared, plan)));
          });
    }
    threads.supervise(models::follow);
    if (roles.containsKey(FEEDBACK)) {
      threads.supervise(
          () -> joined.compare(models, new ModelTopic(cluster, settings.guarantee())));
    }
    Collection<Application> transactional =
        settings.guarantee() == Guarantee.EXACTLY_ONCE ? applications.values() : List.of();
    watcher = new ClusterWatcher(cluster, connected, transactional);
    threads.supervise(watcher::watch);
  }

  private void shareHistory(int partitions) {
    if (roles.containsKey(SCORING)) {
      history.require(Objects.requireNonNull(admin), partitions);
    }
  }

  /** Starts an application that is partitioned as the trainers' labels are. */
  private void startShare(
      Admin connected,
      Wiring wiring,
      String name,
      int partitions,
      Function<Wiring, Topology> topology) {
    Blueprint role = new Blueprint(topology, HistoryTopology.defaults(settings));
    prepareTopics(connected, name, topology.apply(wiring), partitions);
    synchronized (applications) {
      if (!closing) {
        open(name, role, wiring).streams().start();
      }
    }
  }

  private Application open(String name, Blueprint role, Wiring wiring) {
    Application application =
        new Application(
            cluster, settings, name, role.topology().apply(wiring), role.defaults(), this::fail);
    applications.put(name, application);
    return application;
  }

  private void train(TrainerSupervisor supervisor, Application application, ModelFollower models) {
    supervisor.start(application, models.catalog());
    entities.startAnswering();
    threads.supervise(
        () -> supervisor.follow(application, models::catalog).ifPresent(this::endTraining));
  }

  private void endTraining(String why) {
    applications.remove(TRAINING);
    if (applications.isEmpty()) {
      fail(new CobraException(why));
    } else {
      LOG.warn("{} The other roles go on.", why);
    }
  }

  private ModelFollower follower() {
    return Objects.requireNonNull(follower);
  }

  private void fail(CobraException failure) {
    if (!closing) {
      termination.completeExceptionally(failure);
    }
  }
}
