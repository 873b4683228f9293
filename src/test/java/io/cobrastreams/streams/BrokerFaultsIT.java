package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.broker.EmbeddedBroker;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.cli.Cobra;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Brokers that die, ask for credentials, or cannot give what is asked. */
@Timeout(value = 15, unit = TimeUnit.MINUTES)
class BrokerFaultsIT {
  private static final String PLAIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";
  private static final String PASSWORD = "opensesame";
  private static final String STORE_PASSWORD = "keystorepass";

  @AutoClose private Fleet fleet;
  private Path folder;

  @BeforeEach
  void prepare(@TempDir Path temporary) {
    folder = temporary;
    fleet = new Fleet(folder);
  }

  @Test
  void aBrokerKilledAndRestartedUnderLoadLosesNothing() throws Exception {
    int port = Fleet.freePort();
    CobraProcess broker = fleet.broker(port);
    Cluster cluster = new Cluster("127.0.0.1:" + port, "cobra");
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 100));
    CobraProcess both = fleet.run("both", cluster, "all", "--label=y", "--machines=ridge");
    try (Traffic traffic = new Traffic(cluster)) {
      traffic.awaitFlow();
      for (int round = 0; round < Fleet.ROUNDS; round++) {
        broker.kill();
        broker = fleet.broker(port);
        traffic.awaitFlow();
        assertThat(broker.log()).doesNotContain("NotControllerException");
      }
      Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(100, 110));
      both.awaitLog("Serving model 2.");
      traffic.audit();
      assertThat(Kafka.models(cluster).catalog().models())
          .extracting(PublishedModel::rows)
          .containsExactly(100, 110);
    }
    both.stop();
    broker.stop();
  }

  @Test
  void everyClientLogsInOverTlsAndSaslAndNoSecretIsLogged() throws Exception {
    String keys = selfSignedKey().toString();
    Map<String, String> listener =
        Map.of(
            "listener.security.protocol.map",
            "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms",
            "PLAIN",
            "sasl.mechanism.inter.broker.protocol",
            "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
            login(PASSWORD).replace(";", " user_cobra=\"" + PASSWORD + "\";"),
            "ssl.keystore.location",
            keys,
            "ssl.keystore.password",
            STORE_PASSWORD,
            "ssl.truststore.location",
            keys,
            "ssl.truststore.password",
            STORE_PASSWORD);
    Map<String, String> client =
        Map.of(
            "security.protocol",
            "SASL_SSL",
            "sasl.mechanism",
            "PLAIN",
            "sasl.jaas.config",
            login(PASSWORD),
            "ssl.truststore.location",
            keys,
            "ssl.truststore.password",
            STORE_PASSWORD);
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, listener)) {
      Cluster cluster =
          new Cluster(broker.bootstrapServers(), "cobra", Topics.named("cobra"), client);
      Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 100));
      CobraProcess both =
          fleet.run(
              "both",
              cluster,
              "all",
              "--label=y",
              "--machines=ridge",
              "--verbose",
              "--client-config-file=" + file(client));
      try (Traffic traffic = new Traffic(cluster)) {
        traffic.awaitFlow();
        traffic.audit();
      }
      both.stop();
      assertThat(both.log()).contains("sasl.jaas.config").doesNotContain(PASSWORD, STORE_PASSWORD);

      assertThat(list(cluster, client).out()).contains("serving");
      assertThat(list(cluster, client, "sasl.jaas.config=" + login("wrongword")).err())
          .contains("refused the credentials", "sasl.jaas.config")
          .doesNotContain("wrongword");
      assertThat(
              list(cluster, client, "sasl.jaas.config=" + PLAIN + "password " + PASSWORD + ";")
                  .err())
          .contains("sasl.jaas.config cannot be read")
          .doesNotContain(PASSWORD);
      assertThat(list(cluster, Map.of("security.protocol", "SSL")).err())
          .contains("TLS handshake", "ssl.truststore.location");
    }
  }

  @Test
  void aBrokerWithoutTransactionsIsNamedAndServesAtLeastOnce() throws Exception {
    Map<String, String> stock = Map.of("transaction.state.log.replication.factor", "3");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0, stock)) {
      Cluster cluster = new Cluster(broker.bootstrapServers(), "cobra");
      try (Pipeline pipeline =
          new Pipeline(cluster, StreamSettings.builder().build(), PipelineListener.NONE)) {
        assertThatThrownBy(pipeline::start)
            .hasMessageContainingAll(
                "transaction.state.log.replication.factor is 3", "--guarantee at-least-once");
      }
      StreamSettings lax = StreamSettings.builder().guarantee(Guarantee.AT_LEAST_ONCE).build();
      try (Pipeline pipeline = new Pipeline(cluster, lax, PipelineListener.NONE);
          Traffic traffic = new Traffic(cluster)) {
        Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 100));
        pipeline.addTraining(World.QUICK);
        pipeline.addScoring();
        pipeline.start();
        traffic.awaitFlow();
        traffic.audit();
      }
    }
  }

  @Test
  void aBrokerWithoutConsumerGroupsIsNamed() throws IOException {
    Map<String, String> stock = Map.of("offsets.topic.replication.factor", "3");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0, stock);
        Pipeline pipeline =
            new Pipeline(
                new Cluster(broker.bootstrapServers(), "cobra"),
                StreamSettings.builder().build(),
                PipelineListener.NONE)) {
      pipeline.addScoring();
      assertThatThrownBy(pipeline::start)
          .hasMessageContaining("offsets.topic.replication.factor is 3");
    }
  }

  @Test
  void aBrokerThatDoesNotAnswerIsNamedWithTheSetting() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      Cluster cluster = new Cluster("127.0.0.1:" + silent.getLocalPort(), "cobra");
      Cobra.Result result =
          list(cluster, Map.of("default.api.timeout.ms", "1000", "request.timeout.ms", "1000"));
      assertThat(result.status()).isOne();
      assertThat(result.err())
          .contains(
              "No Kafka broker answered at " + cluster.bootstrapServers(), "--bootstrap-servers");
    }
  }

  private Cobra.Result list(Cluster cluster, Map<String, String> client, String... overrides)
      throws IOException {
    Stream<Object> usual =
        Stream.of(
            "models",
            "list",
            "--bootstrap-servers",
            cluster.bootstrapServers(),
            "--client-config-file",
            file(client));
    return Cobra.run(
        Stream.concat(usual, Stream.of(overrides).map(setting -> "--kafka=" + setting)).toArray());
  }

  private Path file(Map<String, String> settings) throws IOException {
    return Files.write(
        folder.resolve("client.properties"),
        settings.entrySet().stream().map(Object::toString).toList());
  }

  private static String login(String password) {
    return PLAIN + "username=\"cobra\" password=\"" + password + "\";";
  }

  private Path selfSignedKey() throws IOException, InterruptedException {
    Path store = folder.resolve("keys.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(
        List.of("-genkeypair -keyalg EC -dname CN=test -ext san=ip:127.0.0.1".split(" ")));
    command.addAll(List.of("-keystore", store.toString(), "-storepass", STORE_PASSWORD));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    return store;
  }
}
