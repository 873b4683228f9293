package io.cobrastreams.ecosystem;

import io.cobrastreams.cli.Launched;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/**
 * Three brokers in processes of their own, with three replicas, SASL, the standard authorizer and a
 * policy against segment.bytes. The user admin may do anything, and the user cobra nothing.
 */
public final class SecuredBrokers implements AutoCloseable {
  private static final int NODES = 3;
  private static final String MODULE =
      "org.apache.kafka.common.security.plain.PlainLoginModule required";

  private final List<Launched> nodes = new ArrayList<>();
  private final StringJoiner servers = new StringJoiner(",");

  /** Refuses what some managed services do, in all topics but Kafka's own. */
  public static final class NoSegmentSize implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata topic) {
      if (!topic.topic().startsWith("__") && topic.configs().containsKey("segment.bytes")) {
        throw new PolicyViolationException("segment.bytes cannot be set");
      }
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  SecuredBrokers(Path folder) throws Exception {
    String id = Uuid.randomUuid().toString();
    int[] controllers = new int[NODES];
    StringJoiner voters = new StringJoiner(",");
    for (int node = 0; node < NODES; node++) {
      controllers[node] = Components.freePort();
      voters.add(node + "@127.0.0.1:" + controllers[node]);
    }
    for (int node = 0; node < NODES; node++) {
      String logs = folder.resolve("logs" + node).toString();
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
          .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
          .setNodeId(node)
          .setClusterId(id)
          .addDirectory(logs)
          .setMetadataLogDirectory(logs)
          .setControllerListenerName("CONTROLLER")
          .run();
      int port = Components.freePort();
      servers.add("127.0.0.1:" + port);
      Path settings =
          Files.writeString(
              folder.resolve("node" + node),
              settings(node, logs, port, controllers[node], voters.toString()));
      nodes.add(
          Components.java(
              folder, "-cp", System.getProperty("java.class.path"), "kafka.Kafka", settings));
    }
  }

  private static String settings(int node, String logs, int port, int controller, String voters) {
    return """
        process.roles=broker,controller
        node.id=%d
        log.dirs=%s
        listeners=CLIENT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d
        controller.quorum.voters=%s
        controller.listener.names=CONTROLLER
        inter.broker.listener.name=CLIENT
        listener.security.protocol.map=CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT
        sasl.enabled.mechanisms=PLAIN
        sasl.mechanism.inter.broker.protocol=PLAIN
        listener.name.client.plain.sasl.jaas.config=%s username="admin" password="admin-word" user_admin="admin-word" user_cobra="cobra-word";
        authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
        super.users=User:admin;User:ANONYMOUS
        create.topic.policy.class.name=%s
        auto.create.topics.enable=false
        default.replication.factor=3
        min.insync.replicas=2
        offsets.topic.num.partitions=3
        transaction.state.log.num.partitions=3
        group.initial.rebalance.delay.ms=0
        log.cleaner.dedupe.buffer.size=16777216
        """
        .formatted(node, logs, port, controller, voters, MODULE, NoSegmentSize.class.getName());
  }

  static Map<String, String> login(String user) {
    return Map.of(
        "security.protocol", "SASL_PLAINTEXT",
        "sasl.mechanism", "PLAIN",
        "sasl.jaas.config", "%s username=\"%s\" password=\"%2$s-word\";".formatted(MODULE, user));
  }

  String servers() {
    return servers.toString();
  }

  /** Ends a node as kill -9 does. */
  void kill(int node) throws IOException {
    nodes.set(node, null).close();
  }

  @Override
  public void close() throws IOException {
    for (Launched node : nodes) {
      if (node != null) {
        node.close();
      }
    }
  }
}
