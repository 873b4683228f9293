package io.cobrastreams.streams;

import static io.cobrastreams.kafka.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.kafka.Preflight;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Keeps out Kafka versions that take a partition without a leader for a deleted one, and drop its
 * part of a commit (KAFKA-20734). A lone broker meets that by chance as it restarts after a kill;
 * with a second node it comes on demand.
 */
class LeaderlessCommitIT {
  private static final String TOPIC = "on-second-node";
  private static final String VOTERS = "controller.quorum.voters";
  private static final int SECOND = 2;

  @Test
  void aCommitReachesAPartitionThatWasAwayAtTheTime(@TempDir Path folder) throws Exception {
    try (EmbeddedBroker first = EmbeddedBroker.start(folder.resolve("first"), 0)) {
      Cluster cluster = new Cluster(first.bootstrapServers(), "cobra");
      try (Admin admin = Preflight.connect(cluster);
          Producer<byte[], byte[]> producer = cluster.producer(Map.of("transactional.id", "one"))) {
        producer.initTransactions(); // while only the first node can become its coordinator
        Properties second = prepareSecondNode(admin, folder.resolve("second"));

        whileUp(
            second,
            () -> {
              await(
                  admin
                      .createTopics(List.of(new NewTopic(TOPIC, Map.of(0, List.of(SECOND)))))
                      .all());
              producer.beginTransaction();
              await(producer.send(new ProducerRecord<>(TOPIC, Kafka.key(7), null)));
            });
        producer.commitTransaction();

        whileUp(
            second,
            () -> assertThat(Kafka.await(cluster, TOPIC, 1)).map(Kafka::number).containsExactly(7));
      }
    }
  }

  private static void whileUp(Properties settings, Runnable work) {
    KafkaRaftServer node = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
    node.startup();
    try {
      work.run();
    } finally {
      node.shutdown();
      node.awaitShutdown();
    }
  }

  private static Properties prepareSecondNode(Admin admin, Path logs) throws Exception {
    new Formatter()
        .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
        .setNodeId(SECOND)
        .setClusterId(await(admin.describeCluster().clusterId()))
        .addDirectory(logs.toString())
        .setMetadataLogDirectory(logs.toString())
        .setControllerListenerName("CONTROLLER")
        .run();
    ConfigResource first = new ConfigResource(ConfigResource.Type.BROKER, "1");
    Properties settings = new Properties();
    settings.put(
        VOTERS, await(admin.describeConfigs(List.of(first)).all()).get(first).get(VOTERS).value());
    settings.put("process.roles", "broker");
    settings.put("node.id", Integer.toString(SECOND));
    settings.put("log.dirs", logs.toString());
    settings.put("listeners", "CLIENT://127.0.0.1:0");
    settings.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.put("inter.broker.listener.name", "CLIENT");
    settings.put("controller.listener.names", "CONTROLLER");
    return settings;
  }
}
