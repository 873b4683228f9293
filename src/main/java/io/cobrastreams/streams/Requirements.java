package io.cobrastreams.streams;

import io.cobrastreams.kafka.TopicPlans;
import io.cobrastreams.kafka.TopologyNeeds;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.forecast.ForecastProcessor;
import io.cobrastreams.topology.forecast.ForecastTopics;
import io.cobrastreams.topology.history.HistoryPartitions;
import io.cobrastreams.topology.history.HistoryProcessor;
import io.cobrastreams.topology.history.HistoryTopics;
import io.cobrastreams.topology.labels.ChangelogReader;
import io.cobrastreams.topology.labels.ReleasedHistory;
import io.cobrastreams.topology.training.MemoryPublisher;
import io.cobrastreams.topology.training.TrainingHost;
import io.cobrastreams.training.TrainingSettings;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.streams.Topology;

/** The topics and rights that some roles need, worked out from their topologies with no cluster. */
public final class Requirements {
  private final Cluster cluster;
  private final StreamSettings settings;
  private final Map<String, NewTopic> topics = new TreeMap<>();
  private final Map<ResourcePattern, Set<AclOperation>> rights = new LinkedHashMap<>();

  /** Starts with what every instance needs: to follow the models, and the history of one. */
  public Requirements(Cluster cluster, StreamSettings settings) {
    this.cluster = cluster;
    this.settings = settings;
    use(cluster.topics().models(), AclOperation.READ);
    for (String labels : List.of(ChangelogReader.topic(cluster), ReleasedHistory.topic(cluster))) {
      grant(ResourceType.TOPIC, labels, PatternType.LITERAL, AclOperation.READ);
    }
  }

  /**
   * Adds what a model with entities or activity needs: to ask for their labels, and in a scorer to
   * hold them.
   */
  public void addEntities(boolean scores) {
    HistoryTopics history = HistoryTopics.of(cluster);
    history.plans(cluster, settings.partitions()).forEach(plan -> topics.put(plan.name(), plan));
    use(history.questions(), AclOperation.WRITE);
    use(history.answers(), AclOperation.READ);
    if (topics.containsKey(history.labels())) {
      // A trainer answers the status page's questions.
      use(history.questions(), AclOperation.READ);
      use(history.answers(), AclOperation.WRITE);
    }
    if (scores) {
      HistoryProcessor.Plan plan =
          new HistoryProcessor.Plan(
              history, settings.partitions(), new HistoryPartitions(), Requirements::noModel);
      boolean trains = topics.containsKey(history.labels());
      add(HistoryTopics.ROLE, HistoryTopology.build(wiring(), plan));
      use(history.records(), AclOperation.WRITE);
      use(history.records(), AclOperation.DELETE);
      if (!trains) {
        topics.remove(history.labels()); // It is the trainers' to plan.
      }
    }
  }

  /**
   * Adds what a model with a horizon needs: to read the forecasts, and in a scorer to make them.
   */
  public void addForecasts(boolean scores) {
    ForecastTopics own = ForecastTopics.of(cluster);
    own.plans(cluster, settings.partitions()).forEach(plan -> topics.put(plan.name(), plan));
    use(own.forecasts(), AclOperation.READ);
    if (scores) {
      boolean trains = topics.containsKey(own.labels());
      add(
          ForecastTopics.ROLE,
          ForecastTopology.build(
              wiring(),
              new ForecastProcessor.Plan(
                  own, settings.partitions(), TopicRules.DEFAULT, Requirements::noModel)));
      use(own.future(), AclOperation.DELETE);
      if (!trains) {
        topics.remove(own.labels());
      }
    }
  }

  /** Adds the training role. */
  public void addTraining(TrainingSettings training) {
    add(
        "training",
        TrainingTopology.build(
            wiring(),
            training,
            new TrainingHost(
                new MemoryPublisher(PipelineListener.NONE),
                Runnable::run,
                ChangelogReader.labels(cluster, settings.partitions(), settings.stateDir()),
                false)));
    use(cluster.topics().models(), AclOperation.WRITE);
    transacts(cluster.topics().models(), PatternType.LITERAL);
  }

  /** Adds the scoring role. */
  public void addScoring() {
    add("scoring", ScoringTopology.build(wiring(), Requirements::noModel, null));
  }

  /** Adds the feedback role. */
  public void addFeedback(FeedbackSettings feedback) {
    add("feedback", FeedbackTopology.build(wiring(), feedback, new FeedbackListener() {}));
  }

  /** Adds what it takes to send the rows of HTTP requests to the features topic. */
  public void addRequests() {
    use(cluster.topics().features(), AclOperation.WRITE);
  }

  /** Returns the topics, by name. */
  public List<NewTopic> topics() {
    return List.copyOf(topics.values());
  }

  /** Returns the operations to allow on each resource. Reading or writing implies describing. */
  public Map<ResourcePattern, Set<AclOperation>> rights() {
    return rights;
  }

  private static CobraModel noModel() {
    throw new IllegalStateException("This topology never runs.");
  }

  private Wiring wiring() {
    return new Wiring(cluster.topics(), settings, PipelineListener.NONE);
  }

  private void add(String role, Topology topology) {
    TopologyNeeds needs = TopologyNeeds.of(cluster, role, topology, settings.partitions());
    for (NewTopic topic : needs.internal()) {
      topics.put(topic.name(), topic);
      // Streams purges what it has read from a repartition topic.
      if (TopicConfig.CLEANUP_POLICY_DELETE.equals(
          topic.configs().get(TopicConfig.CLEANUP_POLICY_CONFIG))) {
        use(topic.name(), AclOperation.DELETE);
      }
    }
    needs.reads().forEach(topic -> use(topic, AclOperation.READ));
    needs.writes().forEach(topic -> use(topic, AclOperation.WRITE));
    grant(ResourceType.GROUP, needs.id(), PatternType.LITERAL, AclOperation.READ);
    transacts(needs.id() + "-", PatternType.PREFIXED);
  }

  /** A topic's settings tell how large a record it takes, and whether it needs a key. */
  private void use(String topic, AclOperation operation) {
    topics.computeIfAbsent(topic, name -> TopicPlans.of(cluster, name, settings.partitions()));
    grant(ResourceType.TOPIC, topic, PatternType.LITERAL, operation);
    grant(ResourceType.TOPIC, topic, PatternType.LITERAL, AclOperation.DESCRIBE_CONFIGS);
  }

  private void transacts(String id, PatternType pattern) {
    if (settings.guarantee() == Guarantee.EXACTLY_ONCE) {
      grant(ResourceType.TRANSACTIONAL_ID, id, pattern, AclOperation.WRITE);
    }
  }

  private void grant(ResourceType type, String name, PatternType pattern, AclOperation operation) {
    rights
        .computeIfAbsent(
            new ResourcePattern(type, name, pattern), unused -> EnumSet.noneOf(AclOperation.class))
        .add(operation);
  }
}
