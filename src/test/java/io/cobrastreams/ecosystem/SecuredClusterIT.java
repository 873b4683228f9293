package io.cobrastreams.ecosystem;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.streams.Kafka;
import io.cobrastreams.streams.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.utils.SecurityUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A cluster as a bank would have it. The test that kills a broker goes last. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Timeout(value = 480, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SecuredClusterIT {
  private static final int RECORDS = 3_000;

  @TempDir private static Path folder;
  private static SecuredBrokers brokers;
  private static Admin admin;

  @BeforeAll
  static void start() throws Exception {
    brokers = new SecuredBrokers(folder);
    admin =
        eventually()
            .ignoreExceptions()
            .until(() -> Preflight.connect(asAdmin("any")), client -> true);
    eventually().until(() -> admin.describeCluster().nodes().get().size() == 3);
  }

  @AfterAll
  static void stop() throws Exception {
    try (SecuredBrokers all = brokers) {
      Optional.ofNullable(admin).ifPresent(client -> client.close(Duration.ZERO));
    }
  }

  @Test
  @Order(1)
  void aPolicyAgainstSegmentBytesStopsNothing() throws Exception {
    Cluster cluster = asAdmin("policy");
    try (Cobra run = run(cluster, "admin", "--role=training")) {
      awaitStart(run);
      Kafka.sendRows(cluster, cluster.topics().training(), rows(60));

      eventually()
          .until(
              () ->
                  new ModelTopic(cluster, Guarantee.EXACTLY_ONCE).catalog().current().isPresent());
    }
  }

  @Test
  @Order(2)
  void aMissingTopicOrRightIsNamed() throws Exception {
    Cluster cluster = asAdmin("lacking");
    assertThat(run(cluster, "cobra", "--role=scoring").await().err())
        .contains("The topic lacking.", "--dry-run");

    String script = run(cluster, "cobra", "--role=scoring", "--dry-run").await().out();
    apply(
        script.replace(
            "lacking.predictions --operation Write", "lacking.predictions --operation Read"));

    eventually()
        .untilAsserted(
            () ->
                assertThat(run(cluster, "cobra", "--role=scoring").await().err())
                    .contains("lacks the right Write on the topic lacking.predictions"));
  }

  @Test
  @Order(3)
  void thePrintedRightsSufficeAndAKilledLeaderLosesAndDoublesNothing() throws Exception {
    Cluster cluster = asAdmin("exact");
    Topics topics = cluster.topics();
    apply(run(cluster, "cobra", "--feedback", "--time=t", "--entity=a", "--dry-run").await().out());
    try (Cobra run = run(cluster, "cobra", "--feedback", "--time=t", "--entity=a");
        Producer<byte[], byte[]> producer =
            cluster.producer(Map.of("delivery.timeout.ms", 300_000))) {
      awaitStart(run);
      Kafka.sendRows(cluster, topics.training(), rows(120));
      List<Future<?>> sent = new ArrayList<>(List.of(send(producer, topics, 0)));
      eventually().until(() -> !Kafka.read(cluster, topics.predictions()).isEmpty());
      int leader =
          admin
              .describeTopics(List.of(topics.predictions()))
              .allTopicNames()
              .get()
              .get(topics.predictions())
              .partitions()
              .get(0)
              .leader()
              .id();

      for (int record = 1; record < RECORDS; record++) {
        sent.add(send(producer, topics, record));
        Thread.sleep(2);
        if (record == RECORDS / 2) {
          brokers.kill(leader);
        }
      }
      for (Future<?> each : sent) {
        each.get();
      }
      producer.send(new ProducerRecord<>(topics.labels(), key(7), "12.5".getBytes(UTF_8))).get();

      eventually()
          .failFast(() -> assertThat(run.err()).doesNotContain("cobra:"))
          .ignoreExceptions()
          .until(() -> Kafka.read(cluster, topics.predictions()).size() >= RECORDS);
      eventually()
          .ignoreExceptions()
          .until(() -> Kafka.read(cluster, topics.training()).size() == 121);
      assertThat(run.stop().status()).as(run::err).isZero();
      assertThat(
              Kafka.read(cluster, topics.predictions()).stream()
                  .map(record -> Integer.valueOf(new String(record.key(), UTF_8)))
                  .sorted())
          .containsExactlyElementsOf(IntStream.range(0, RECORDS).boxed().toList());
      assertThat(Kafka.read(cluster, topics.deadLetters())).isEmpty();
    }
  }

  /** Does what Kafka's tools would do with the script, and waits for the brokers to hear of it. */
  private static void apply(String script) throws Exception {
    List<NewTopic> topics = new ArrayList<>();
    List<AclBinding> rights = new ArrayList<>();
    for (String line : script.lines().filter(text -> text.startsWith("kafka-")).toList()) {
      if (line.startsWith("kafka-topics.sh")) {
        topics.add(
            new NewTopic(
                    values(line, "topic").get(0),
                    Integer.parseInt(values(line, "partitions").get(0)),
                    (short) 3)
                .configs(
                    values(line, "config").stream()
                        .filter(setting -> !setting.startsWith("segment.bytes"))
                        .collect(
                            Collectors.toMap(
                                setting -> setting.split("=")[0],
                                setting -> setting.split("=")[1]))));
      } else {
        String[] words = line.split("\"\\$PRINCIPAL\" --")[1].split(" ");
        ResourcePattern resource =
            new ResourcePattern(
                ResourceType.valueOf(words[0].toUpperCase(Locale.ROOT).replace('-', '_')),
                words[1],
                line.contains("type prefixed") ? PatternType.PREFIXED : PatternType.LITERAL);
        for (String name : values(line, "operation")) {
          AclOperation operation = SecurityUtils.operation(name);
          rights.add(
              new AclBinding(
                  resource,
                  new AccessControlEntry("User:cobra", "*", operation, AclPermissionType.ALLOW)));
        }
      }
    }
    admin.createAcls(rights).all().get();
    admin.createTopics(topics).all().get();
    // A broker applies changes in order, so one that leads a topic has the rights that came before.
    Cluster any = asAdmin("any");
    topics.forEach(
        topic ->
            eventually().ignoreExceptions().until(() -> Kafka.read(any, topic.name()).isEmpty()));
  }

  private static List<String> values(String line, String option) {
    return Pattern.compile("--" + option + " (\\S+)")
        .matcher(line)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private static Cluster asAdmin(String name) {
    return new Cluster(brokers.servers(), name, Topics.named(name), SecuredBrokers.login("admin"));
  }

  private static Cobra run(Cluster cluster, String user, String... more) {
    List<Object> words =
        new ArrayList<>(
            List.of(
                "run",
                "--label=y",
                "--machines=ridge",
                "--threads=1",
                "--http-port=0",
                "--name",
                cluster.name(),
                "--bootstrap-servers",
                cluster.bootstrapServers(),
                "--data-dir",
                folder.resolve(cluster.name())));
    SecuredBrokers.login(user).forEach((key, value) -> words.add("--kafka=" + key + "=" + value));
    words.addAll(List.of(more));
    return new Cobra().start(words.toArray());
  }

  private static void awaitStart(Cobra run) {
    eventually().until(() -> run.out().contains("is running") || !run.err().isEmpty());
    assertThat(run.out()).as(run::err).contains("is running");
  }

  private static List<Row> rows(int count) {
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                Row.of(
                    Map.of("t", 1_760_000_000 + 3600 * i, "a", i % 11, "y", 2 * (i % 11) + i % 3)))
        .toList();
  }

  private static Future<?> send(Producer<byte[], byte[]> producer, Topics topics, int record) {
    Row row = Row.of(Map.of("t", 1_761_000_000 + record, "a", record % 11));
    return producer.send(
        new ProducerRecord<>(topics.features(), key(record), RowEncoder.json(row)));
  }

  private static byte[] key(int record) {
    return Integer.toString(record).getBytes(UTF_8);
  }
}
