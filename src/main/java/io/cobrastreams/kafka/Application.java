package io.cobrastreams.kafka;

import static io.cobrastreams.kafka.Futures.await;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.topology.TopicRules;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.ThreadMetadata;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Kafka Streams application of a pipeline, named NAME-ROLE. */
public final class Application {
  private static final Logger LOG = LoggerFactory.getLogger(Application.class);
  private static final Duration DRAIN = Duration.ofSeconds(20);
  private static final Duration ORPHAN_WATCH = Duration.ofSeconds(20);
  private static final Duration ORPHAN_AGE = Duration.ofSeconds(2);
  // The least that a broker allows by default. A killed instance holds its partitions this long.
  private static final int SESSION_TIMEOUT_MS = 6000;
  // A group finds added partitions only in new metadata, which Kafka fetches every five minutes.
  private static final int METADATA_AGE_MS = 15_000;
  private static final String THREAD_SUFFIX = "-\\d+$";

  private final Cluster cluster;
  private final String role;
  private final String id;
  private final Topology topology;
  private final StreamsConfig config;
  private final RestartBudget spares;
  private final Consumer<CobraException> onFailure;
  private volatile KafkaStreams streams;
  private volatile Instant rebalanced = Instant.MIN;
  private boolean suspended;
  private boolean closed;

  public Application(
      Cluster cluster,
      StreamSettings settings,
      String role,
      Topology topology,
      Map<String, ?> defaults,
      Consumer<CobraException> onFailure) {
    this.cluster = cluster;
    this.role = role;
    this.topology = topology;
    this.onFailure = onFailure;
    id = id(cluster, role);
    try {
      config = new StreamsConfig(config(cluster, settings, id, defaults));
      spares = new RestartBudget(config.getInt(StreamsConfig.NUM_STREAM_THREADS_CONFIG));
      streams = newClient();
    } catch (KafkaException | IllegalArgumentException e) {
      throw new CobraException("%s cannot start. %s".formatted(id, KafkaFaults.explain(e)), e);
    }
  }

  /** Returns how long a killed instance stays in its group. */
  public static Duration sessionTimeout(Cluster cluster) {
    Object millis =
        cluster
            .config(StreamsConfig.CONSUMER_PREFIX)
            .getOrDefault(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, SESSION_TIMEOUT_MS);
    return Duration.ofMillis(NumberUtils.toLong(millis.toString().strip(), SESSION_TIMEOUT_MS));
  }

  public static String id(Cluster cluster, String role) {
    return cluster.name() + "-" + role;
  }

  public KafkaStreams streams() {
    return streams;
  }

  /**
   * Asks the group's coordinator, which knows before a stalled instance does that it was replaced.
   */
  public boolean owns(Admin admin, TopicPartition partition) {
    List<String> ours =
        streams.metadataForLocalThreads().stream().map(ThreadMetadata::consumerClientId).toList();
    return members(admin).stream()
        .filter(member -> ours.contains(member.clientId()))
        .anyMatch(member -> member.assignment().topicPartitions().contains(partition));
  }

  /**
   * For a while after a rebalance, rolls back the transactions of instances that have left the
   * group. Until then a killed instance's open transaction hides all later results from readers,
   * and the broker may take 20 s to end it. Rolling back a live one by mistake only makes it redo.
   */
  void abortOrphanedTransactions(Admin admin) {
    if (Instant.now().isAfter(rebalanced.plus(ORPHAN_WATCH))) {
      return;
    }
    ListTransactionsOptions open =
        new ListTransactionsOptions()
            .filterStates(List.of(TransactionState.ONGOING))
            .filterOnDuration(ORPHAN_AGE.toMillis());
    // Streams names a producer ID-PROCESS-THREAD, and a consumer ID-PROCESS-StreamThread-....
    String ours = Pattern.quote(id) + "-[0-9a-f-]{36}" + THREAD_SUFFIX;
    List<String> old =
        await(admin.listTransactions(open).all()).stream()
            .map(TransactionListing::transactionalId)
            .filter(producer -> producer.matches(ours))
            .toList();
    if (old.isEmpty()) {
      return;
    }
    List<String> alive = members(admin).stream().map(MemberDescription::clientId).toList();
    for (String producer : old) {
      String process = producer.replaceFirst(THREAD_SUFFIX, "");
      if (alive.stream().noneMatch(client -> client.startsWith(process))) {
        await(admin.fenceProducers(List.of(producer)).all());
        LOG.debug("Rolled back the transaction of {}, which has left", producer);
      }
    }
  }

  /** Leaves the group until {@link #resume}, and tells whether it was still in it. */
  public synchronized boolean suspend() {
    if (suspended || closed) {
      return false;
    }
    suspended = true;
    leave();
    return true;
  }

  /** Starts the application, unless it runs or is closed. */
  public synchronized void resume() {
    if (closed) {
      return;
    }
    if (suspended) {
      streams = newClient(); // A client starts only once.
      suspended = false;
    }
    if (streams.state() == KafkaStreams.State.CREATED) {
      streams.start();
    }
  }

  /** Commits what is in hand, and leaves the group so that the others take over at once. */
  public synchronized void close() {
    closed = true;
    leave();
  }

  private KafkaStreams newClient() {
    KafkaStreams client = new KafkaStreams(topology, config);
    client.setUncaughtExceptionHandler(this::replaceThreadOrStop);
    client.setStateListener(
        (now, before) -> {
          rebalanced = Instant.now();
          if (now == KafkaStreams.State.ERROR) {
            onFailure.accept(
                new CobraException(id + " has stopped. Run with --verbose to see why."));
          }
        });
    return client;
  }

  private void leave() {
    CloseOptions options =
        CloseOptions.timeout(DRAIN)
            .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP);
    if (!streams.close(options)) {
      LOG.warn(
          "{} did not drain in {} s. What it has not committed will be redone.",
          id,
          DRAIN.toSeconds());
    }
  }

  private StreamThreadExceptionResponse replaceThreadOrStop(Throwable failure) {
    if (KafkaFaults.mayPass(failure) && spares.take(Instant.now())) {
      LOG.warn(
          "{} goes on from its last commit with a new thread, after {}",
          id,
          KafkaFaults.describe(failure));
      // Streams throws it again, and Java would print its trace.
      Thread.currentThread()
          .setUncaughtExceptionHandler((dead, cause) -> LOG.debug("{} ended", dead, cause));
      return StreamThreadExceptionResponse.REPLACE_THREAD;
    }
    onFailure.accept(
        new CobraException(
            "%s has stopped. %s".formatted(id, KafkaFaults.explain(failure)), failure));
    return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  private Collection<MemberDescription> members(Admin admin) {
    return ConsumerGroup.of(cluster, admin, role).members();
  }

  private static Properties config(
      Cluster cluster, StreamSettings settings, String id, Map<String, ?> defaults) {
    boolean exactlyOnce = settings.guarantee() == Guarantee.EXACTLY_ONCE;
    String guarantee = exactlyOnce ? StreamsConfig.EXACTLY_ONCE_V2 : StreamsConfig.AT_LEAST_ONCE;
    Properties config = new Properties();
    config.put(StreamsConfig.STATE_DIR_CONFIG, settings.stateDir().toString());
    config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, exactlyOnce ? 100 : 1000);
    config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, guarantee);
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, SESSION_TIMEOUT_MS);
    config.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1000);
    config.put(ConsumerConfig.METADATA_MAX_AGE_CONFIG, METADATA_AGE_MS);
    // Our caches only spare writes of a few busy keys, and take thrice the heap that they count.
    config.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 2 << 20);
    config.put(ProducerConfig.LINGER_MS_CONFIG, 2);
    config.put(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
    // The topics' own limits are checked before a record is sent.
    config.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, TopicRules.LARGEST_RECORD);
    config.putAll(defaults);
    config.putAll(cluster.config(""));
    if (!guarantee.equals(config.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG))) {
      throw new CobraException(
          "kafka.processing.guarantee contradicts --guarantee "
              + settings.guarantee()
              + ". Set only the latter.");
    }
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, id);
    config.put(StreamsConfig.GROUP_PROTOCOL_CONFIG, "classic"); // whose members can be described
    return config;
  }
}
