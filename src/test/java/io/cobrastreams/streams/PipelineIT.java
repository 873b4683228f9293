package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.format.registry.RegistrySettings;
import io.cobrastreams.format.registry.SchemaRegistry;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.streams.KafkaStreams;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both topologies in this process, on a real broker with four partitions. */
@Timeout(300)
class PipelineIT {
  private final Heard heard = new Heard();
  private Cluster cluster = TestBroker.cluster();
  @AutoClose private Pipeline pipeline;
  @TempDir Path folder;

  private void start(StreamSettings.Builder settings, TrainingSettings training) {
    pipeline = new Pipeline(cluster, settings.stateDir(folder).build(), heard);
    if (training != null) {
      pipeline.addTraining(training);
    }
    pipeline.addScoring();
    pipeline.start();
  }

  @Test
  void streamedPredictionsEqualTrainAndPredictWithAModelOverFiveMegabytes() throws IOException {
    List<Row> rows = World.USUAL.rows(0, 12_000);
    List<Row> records = World.USUAL.rows(12_000, 12_400);
    Path model = folder.resolve("model");
    Cobra.Result trained =
        Cobra.run(
            "train",
            file("rows.jsonl", rows),
            "--label=y",
            "--machines=ridge,extra-trees,ridge-extra-trees,knn",
            "--no-keep-rows", // the records have keys, and the file has none
            "--output",
            model);
    assertThat(trained.status()).as(trained.err()).isZero();
    assertThat(Files.size(model)).isGreaterThan(5 << 20);
    List<String> offline =
        Cobra.run("predict", model, file("records.jsonl", records), "--output-format", "json")
            .out()
            .lines()
            .toList();

    Kafka.sendRows(cluster, cluster.topics().features(), records); // before there is a model
    Kafka.sendRows(cluster, cluster.topics().training(), rows);
    start(
        StreamSettings.builder().threads(2).quietPeriod(Duration.ofSeconds(5)),
        World.settings("ridge", "extra-trees", "ridge-extra-trees", "knn").toBuilder()
            .keepRows(false)
            .build());

    var streamed = Kafka.await(cluster, cluster.topics().predictions(), records.size());
    assertThat(streamed).extracting(ConsumerRecord::partition).contains(0, 1, 2, 3);
    assertThat(streamed).extracting(Kafka::number).hasSameSizeAs(records).doesNotHaveDuplicates();
    String hash = CobraModel.load(model).version();
    for (ConsumerRecord<byte[], byte[]> prediction : streamed) {
      assertThat(prediction.value())
          .asString(UTF_8)
          .isEqualTo(offline.get(Kafka.number(prediction)).replace('"' + hash + '"', "\"1\""));
    }
    assertThat(Kafka.models(cluster).load(1).toBytes()).isEqualTo(Files.readAllBytes(model));
  }

  @Test
  void recordsInAnAddedPartitionAreScoredWithinAMinute() throws Exception {
    String features = cluster.topics().features();
    Kafka.publish(cluster, World.USUAL.model());
    start(StreamSettings.builder(), null);
    Kafka.sendRows(cluster, features, World.USUAL.rows(0, 1));
    Kafka.await(cluster, cluster.topics().predictions(), 1);

    try (Admin admin = Preflight.connect(cluster)) {
      admin.createPartitions(Map.of(features, NewPartitions.increaseTo(5))).all().get();
    }
    byte[] row = RowEncoder.json(World.USUAL.row(1));
    Kafka.send(cluster, List.of(new ProducerRecord<>(features, 4, Kafka.key(1), row)));

    Kafka.eventually()
        .atMost(Duration.ofSeconds(50))
        .until(() -> Kafka.read(cluster, cluster.topics().predictions()).size() == 2);
  }

  @Test
  void aRestartFitsNothingUnlessSettingsChangeAndThenTheGateHoldsAWorseModel() {
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 200));
    start(StreamSettings.builder(), World.QUICK);
    Kafka.awaitServing(pipeline, 1);
    pipeline.close();

    start(StreamSettings.builder().quietPeriod(Duration.ZERO), World.QUICK);
    assertThat(pipeline.serving()).isPresent();
    eventually()
        .until(() -> pipeline.applications().get("training").state() == KafkaStreams.State.RUNNING);
    eventually().during(Duration.ofSeconds(2)).until(() -> heard.fits.size() == 1);
    pipeline.close();

    start(
        StreamSettings.builder(),
        TrainingSettings.forLabel("y").machines(List.of("ridge")).ignore(List.of("a")).build());
    eventually().until(() -> pipeline.catalog().find(2).isPresent());
    assertThat(heard.fits).containsExactly(200, 200);
    assertThat(heard.swaps).containsOnly("1");
    assertThat(
            Cobra.run(
                    "models",
                    "list",
                    "--bootstrap-servers",
                    cluster.bootstrapServers(),
                    "--name",
                    cluster.name())
                .out())
        .containsPattern("1 +serving")
        .containsPattern("2 +held back .*Clearly worse");
  }

  @Test
  void aFitLongerThanTheTransactionAndPollTimeoutsIsHarmless() throws IOException {
    cluster =
        TestBroker.cluster(
            Map.of("transaction.timeout.ms", "4000", "max.poll.interval.ms", "6000"));
    Path hold = Files.createFile(folder.resolve("hold"));
    System.setProperty(PuppetMachine.HOLD, hold.toString());
    try {
      Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 100));
      start(StreamSettings.builder(), World.settings("ridge", "puppet"));
      eventually().until(() -> !heard.fits.isEmpty());
      eventually().during(Duration.ofSeconds(7)).until(() -> pipeline.serving().isEmpty());
      Files.delete(hold);
      Kafka.awaitServing(pipeline, 1);
      assertThat(heard.fits).containsExactly(100);
    } finally {
      System.clearProperty(PuppetMachine.HOLD);
    }
  }

  @Test
  void theOpenTransactionOfAnInstanceThatHasLeftIsRolledBack() {
    Topics topics = cluster.topics();
    Kafka.publish(cluster, World.USUAL.model());
    Kafka.sendRows(cluster, topics.features(), World.USUAL.rows(0, 20));
    TopicSetup.create(cluster, topics.predictions());
    String prefix = cluster.name() + "-scoring-";
    Producer<byte[], byte[]> killed =
        cluster.producer(
            Map.of(
                "transactional.id",
                prefix + new UUID(0, 0) + "-1",
                "transaction.timeout.ms",
                900_000));
    killed.initTransactions();
    killed.beginTransaction();
    for (int partition = 0; partition < Cluster.DEFAULT_PARTITIONS; partition++) {
      Futures.await(
          killed.send(
              new ProducerRecord<>(topics.predictions(), partition, Kafka.key(-1), new byte[0])));
    }
    killed.close(Duration.ZERO);

    start(StreamSettings.builder(), null);
    assertThat(Kafka.await(cluster, topics.predictions(), 20))
        .extracting(Kafka::number)
        .doesNotContain(-1);

    // The rule rests on how Streams names its producers and consumers.
    try (Admin admin = Preflight.connect(cluster)) {
      String consumer =
          pipeline
              .applications()
              .get("scoring")
              .metadataForLocalThreads()
              .iterator()
              .next()
              .consumerClientId();
      assertThat(Futures.await(admin.listTransactions().all()))
          .extracting(TransactionListing::transactionalId)
          .contains(consumer.substring(0, prefix.length() + 36) + "-1");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void recordsOfTheLargestSizeDoNotStopTheStream(boolean lettersHaveTheDefaultLimit) {
    Topics topics = cluster.topics();
    if (lettersHaveTheDefaultLimit) {
      create(topics.deadLetters(), Map.of());
    }
    byte[] noise = "x".repeat(TopicRules.DEFAULT.recordLimit() - 100).getBytes(UTF_8);
    byte[] hugeKey = Arrays.copyOf(noise, noise.length - 100);
    byte[] good = RowEncoder.json(World.USUAL.row(1));
    Kafka.send(
        cluster,
        List.of(
            new ProducerRecord<>(topics.features(), 0, Kafka.key(0), noise),
            new ProducerRecord<>(topics.features(), 0, hugeKey, good),
            new ProducerRecord<>(topics.features(), 0, Kafka.key(2), good)));
    Kafka.publish(cluster, World.USUAL.model());
    start(StreamSettings.builder(), null);

    assertThat(Kafka.await(cluster, topics.predictions(), 1))
        .extracting(Kafka::number)
        .containsExactly(2);
    var letters = Kafka.await(cluster, topics.deadLetters(), 2);
    assertThat(letters)
        .hasSize(2)
        .allMatch(
            letter ->
                lettersHaveTheDefaultLimit
                    == (letter.headers().lastHeader("cobra.truncated") != null));
    assertThat(letters.stream().anyMatch(letter -> Arrays.equals(letter.value(), noise)))
        .isEqualTo(!lettersHaveTheDefaultLimit);
  }

  @Test
  void recordsWithNoKeyDoNotStopAStreamIntoCompactedTopics() {
    Topics topics = cluster.topics();
    create(topics.predictions(), Map.of("cleanup.policy", "compact"));
    create(topics.deadLetters(), Map.of("cleanup.policy", "compact"));
    byte[] good = RowEncoder.json(World.USUAL.row(1));
    Kafka.send(
        cluster,
        List.of(
            new ProducerRecord<>(topics.features(), 0, null, good),
            new ProducerRecord<>(topics.features(), 0, Kafka.key(1), good)));
    Kafka.publish(cluster, World.USUAL.model());
    start(StreamSettings.builder(), null);

    assertThat(Kafka.await(cluster, topics.predictions(), 1))
        .extracting(Kafka::number)
        .containsExactly(1);
    ConsumerRecord<byte[], byte[]> letter = Kafka.await(cluster, topics.deadLetters(), 1).get(0);
    assertThat(letter.key()).asString(UTF_8).isEqualTo(topics.features() + "/0/0");
    assertThat(letter.value()).isEqualTo(good);
    assertThat(Kafka.header(letter.headers(), "cobra.reason")).isEqualTo("missing_key");
  }

  @Test
  void resultsAreKeptAsLongAsTheRecordsWhoseTimestampsTheyHave() {
    Topics topics = cluster.topics();
    create(topics.features(), Map.of("retention.ms", "9000000000"));
    TopicSetup.create(cluster, topics.predictions(), topics.deadLetters());
    List<ConfigResource> outputs =
        Stream.of(topics.predictions(), topics.deadLetters())
            .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
            .toList();
    try (Admin admin = Preflight.connect(cluster)) {
      assertThat(Futures.await(admin.describeConfigs(outputs).all()).values())
          .extracting(config -> config.get("retention.ms").value())
          .containsExactly("9000000000", "9000000000");
    }
  }

  @Test
  void aTrainerFillsAModelsTopicThatHasLostItsModel() {
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 100));
    start(StreamSettings.builder(), World.QUICK);
    Kafka.awaitServing(pipeline, 1);
    // Long enough for the trainer to note, and commit, that the model is published.
    eventually().during(Duration.ofSeconds(2)).until(() -> heard.fits.size() == 1);
    pipeline.close();

    Topics old = cluster.topics();
    Topics moved =
        new Topics(
            old.training(),
            old.features(),
            old.labels(),
            old.predictions(),
            old.deadLetters(),
            old.models() + "2");
    cluster = new Cluster(cluster.bootstrapServers(), cluster.name(), moved, Map.of());
    start(StreamSettings.builder(), World.QUICK);
    Kafka.awaitServing(pipeline, 1);
  }

  @Test
  void recordsOutwaitARegistryThatIsAwayForLongerThanEveryTimeout() throws IOException {
    cluster =
        TestBroker.cluster(
            Map.of("transaction.timeout.ms", "4000", "max.poll.interval.ms", "6000"));
    AtomicBoolean away = new AtomicBoolean(true);
    AtomicInteger calls = new AtomicInteger();
    HttpServer registry = registry(away, calls);
    try {
      StreamSettings.Builder settings = StreamSettings.builder().formats(formatsWith(registry));
      String features = cluster.topics().features();
      byte[] plain = RowEncoder.json(World.USUAL.row(1));
      byte[] framed = ByteBuffer.allocate(5 + 16).put((byte) 0).putInt(1).array(); // a = b = 0
      Kafka.send(
          cluster,
          IntStream.range(0, 20)
              .mapToObj(
                  i -> new ProducerRecord<>(features, 0, Kafka.key(i), i == 10 ? framed : plain))
              .toList());
      Kafka.publish(cluster, World.USUAL.model());
      start(settings, null);
      eventually().until(() -> calls.get() > 0);
      pipeline.close(); // A stop during the wait must not pass over the record either.
      assertThat(pipeline.termination()).isCompleted();

      int before = calls.get();
      start(StreamSettings.builder().formats(formatsWith(registry)), null);
      eventually().until(() -> calls.get() > before);
      eventually().during(Duration.ofSeconds(15)).until(() -> !pipeline.termination().isDone());
      assertThat(pipeline.isStalled()).isTrue();
      assertThat(pipeline.outage())
          .get()
          .asString()
          .contains("waiting for the schema registry", "503");
      away.set(false);

      Kafka.await(cluster, cluster.topics().predictions(), 20);
      assertThat(pipeline.isStalled()).isFalse();
      pipeline.close();
      assertThat(Kafka.read(cluster, cluster.topics().predictions()))
          .extracting(Kafka::number)
          .hasSize(20)
          .doesNotHaveDuplicates();
      assertThat(Kafka.read(cluster, cluster.topics().deadLetters())).isEmpty();
    } finally {
      registry.stop(0);
    }
  }

  private void create(String topic, Map<String, String> configs) {
    try (Admin admin = Preflight.connect(cluster)) {
      Futures.await(
          admin.createTopics(List.of(new NewTopic(topic, 1, (short) 1).configs(configs))).all());
      eventually()
          .ignoreExceptions()
          .until(
              () ->
                  Kafka.read(cluster, topic).isEmpty()
                      && Futures.await(admin.listTopics().names()).contains(topic));
    }
  }

  private static FormatSettings formatsWith(HttpServer registry) {
    String url = "http://127.0.0.1:" + registry.getAddress().getPort();
    return FormatSettings.builder().registry(new SchemaRegistry(RegistrySettings.at(url))).build();
  }

  private static HttpServer registry(AtomicBoolean away, AtomicInteger calls) throws IOException {
    String schema =
        """
        {"type": "record", "name": "R",
         "fields": [{"name": "a", "type": "double"}, {"name": "b", "type": "double"}]}""";
    byte[] answer = new ObjectMapper().writeValueAsBytes(Map.of("schema", schema));
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/schemas/ids/1",
        exchange -> {
          calls.incrementAndGet();
          exchange.sendResponseHeaders(away.get() ? 503 : 200, answer.length);
          exchange.getResponseBody().write(answer);
          exchange.close();
        });
    server.start();
    return server;
  }

  private Path file(String name, List<Row> rows) throws IOException {
    return Files.write(
        folder.resolve(name),
        rows.stream().map(row -> new String(RowEncoder.json(row), UTF_8)).toList());
  }
}
