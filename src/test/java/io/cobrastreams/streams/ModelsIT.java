package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.catalog.ModelRecords;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The models topic, and the commands that work on it. */
@Timeout(300)
class ModelsIT {
  private static final CobraModel GOOD = World.USUAL.model();
  private static final CobraModel OTHER = World.CHANGED.model();

  private final Cluster cluster = TestBroker.cluster();
  private final ModelTopic topic = Kafka.models(cluster);
  private final Heard heard = new Heard();
  @TempDir Path folder;

  /** Starts an instance that has nothing but Kafka to go by. */
  private Pipeline instance() {
    Pipeline pipeline = new Pipeline(cluster, StreamSettings.builder().build(), heard);
    pipeline.start();
    return pipeline;
  }

  private Cobra.Result models(Object... args) {
    Stream<String> where =
        Stream.of("--bootstrap-servers", cluster.bootstrapServers(), "--name", cluster.name());
    return Cobra.run(
        Stream.concat(Stream.concat(Stream.of("models"), Stream.of(args)), where).toArray());
  }

  private static Candidate fit(String sample, byte[] bytes) {
    return new Candidate(
        Candidate.describe(GOOD, sample, 0, Duration.ZERO, new Verdict(true, ""), bytes.length),
        bytes);
  }

  private void overwrite(int partition, String key, byte[] value) {
    Kafka.send(
        cluster,
        List.of(
            new ProducerRecord<>(
                cluster.topics().models(), partition, key.getBytes(UTF_8), value)));
  }

  @Test
  void aFileIsPublishedListedShownAndExportedUnchanged() throws IOException {
    assertThat(models("list").err()).contains("There is no model");
    GOOD.save(folder.resolve("in"));
    assertThat(models("publish", folder.resolve("in")).out()).contains("Published model 1.");
    assertThat(models("list").out()).containsPattern("1 +serving .* 100 .*from a file");
    assertThat(models("show").out()).contains("1, serving", "label=y", "ridge");
    assertThat(models("export", 1, folder.resolve("out")).status()).isZero();
    assertThat(folder.resolve("out")).hasSameBinaryContentAs(folder.resolve("in"));
    for (Cobra.Result absent :
        List.of(models("show", 9), models("pin", 9), models("export", 9, folder.resolve("x")))) {
      assertThat(absent.status()).isOne();
      assertThat(absent.err()).contains("There is no model 9");
    }
  }

  @Test
  void aPinReachesEveryInstanceAndHoldsThroughRestartsAndLaterModels() {
    Kafka.publish(cluster, GOOD);
    Kafka.publish(cluster, OTHER);
    try (Pipeline first = instance();
        Pipeline second = instance()) {
      assertThat(first.serving().orElseThrow().version()).isEqualTo("2");
      assertThat(models("pin", 1).status()).isZero();
      Kafka.awaitServing(first, 1);
      Kafka.awaitServing(second, 1);

      topic.publish(OTHER, OptionalInt.of(1));
      eventually().until(() -> first.catalog().find(3).isPresent());
      assertThat(first.catalog().models())
          .extracting(PublishedModel::version)
          .containsExactly(1L, 3L);
      try (Pipeline restarted = instance()) {
        assertThat(restarted.serving().orElseThrow().toBytes()).isEqualTo(GOOD.toBytes());
      }
      assertThat(heard.swaps).doesNotContain("3");

      assertThat(models("unpin").out()).contains("Model 3 serves");
      Kafka.awaitServing(first, 3);
    }
  }

  @Test
  void retentionLeavesNothingOfAnOldModelForCompactionToKeep() {
    IntStream.range(0, 3).forEach(i -> topic.publish(GOOD, OptionalInt.of(2)));
    eventually()
        .untilAsserted(
            () -> {
              Map<String, byte[]> compacted = new HashMap<>();
              Kafka.read(cluster, cluster.topics().models())
                  .forEach(
                      record ->
                          compacted.compute(
                              ModelRecords.key(record.key()), (key, old) -> record.value()));
              assertThat(compacted)
                  .containsOnlyKeys("model/2", "chunk/2/0", "model/3", "chunk/3/0");
            });
  }

  @Test
  void damagedIncompleteAndNewerModelsAreRefusedAndTheLastGoodOneServes() {
    Kafka.publish(cluster, GOOD);
    try (Pipeline running = instance()) {
      eventually().until(() -> running.catalog().find(1).isPresent());
      ModelManifest good = topic.catalog().manifest(1);
      byte[] flipped = GOOD.toBytes();
      flipped[flipped.length / 2] ^= 1;
      overwrite(1, "chunk/2/0", flipped);
      overwrite(0, "model/2", ModelRecords.MANIFEST.write(good));
      overwrite(0, "model/3", ModelRecords.MANIFEST.write(good));
      overwrite(0, "model/4", new byte[] {2, 0, 0});
      topic.edit(edit -> edit.add(fit("s", flipped)));

      eventually().until(() -> heard.refusals.size() >= 2 && running.catalog().find(5).isPresent());
      eventually()
          .untilAsserted(
              () ->
                  assertThat(heard.refusals)
                      .satisfiesExactlyInAnyOrder(
                          second -> assertThat(second).contains("Model 2 is damaged"),
                          third -> assertThat(third).contains("Model 3 is incomplete"),
                          fourth -> assertThat(fourth).contains("model 4 has format 2"),
                          fifth -> assertThat(fifth).contains("Model 5 cannot be opened")));
      try (Pipeline fresh = instance()) {
        assertThat(fresh.serving().orElseThrow().version()).isEqualTo("1");
      }
      assertThat(heard.swaps).containsOnly("1");
      assertThat(models("pin", 2).err()).contains("damaged");

      Kafka.publish(cluster, OTHER);
      Kafka.awaitServing(running, 6);
    }
  }

  @Test
  void aModelWhoseChunksComeLateIsServedAfterAll() {
    Kafka.publish(cluster, GOOD);
    try (Pipeline running = instance()) {
      overwrite(0, "model/2", ModelRecords.MANIFEST.write(topic.catalog().manifest(1)));
      eventually().until(() -> !heard.refusals.isEmpty());
      overwrite(1, "chunk/2/0", GOOD.toBytes());
      Kafka.awaitServing(running, 2);
      assertThat(heard.refusals).singleElement().asString().contains("Model 2 is incomplete");
    }
  }

  @Test
  void writersAtOnceGetVersionsOfTheirOwn() {
    TopicSetup.create(cluster, cluster.topics().models());
    List<CobraModel> models =
        IntStream.range(0, 4).mapToObj(slope -> new World(slope).model()).toList();
    List<CompletableFuture<PublishedModel>> writers =
        models.stream()
            .map(
                model ->
                    CompletableFuture.supplyAsync(
                        () -> Kafka.publish(cluster, model), work -> new Thread(work).start()))
            .toList();
    List<Long> versions = writers.stream().map(writer -> writer.join().version()).toList();

    assertThat(versions).containsExactlyInAnyOrder(1L, 2L, 3L, 4L);
    eventually().until(() -> topic.catalog().models().size() == 4);
    for (int i = 0; i < 4; i++) {
      assertThat(topic.load(versions.get(i)).toBytes()).isEqualTo(models.get(i).toBytes());
    }
  }

  @Test
  void aWriterThatIsOvertakenStartsAgainUnderTheNextVersion() {
    TopicSetup.create(cluster, cluster.topics().models());
    AtomicBoolean overtaken = new AtomicBoolean();
    Candidate slow = fit("s", GOOD.toBytes());
    PublishedModel published =
        topic.edit(
            edit -> {
              PublishedModel added = edit.add(slow);
              if (!overtaken.getAndSet(true)) {
                Kafka.publish(cluster, OTHER);
              }
              return added;
            });
    assertThat(published.version()).isEqualTo(2);
    assertThat(topic.load(1).toBytes()).isEqualTo(OTHER.toBytes());
  }

  @Test
  void aModelsTopicOfOnePartitionIsUsedAsItIs() {
    try (Admin admin = Preflight.connect(cluster)) {
      Futures.await(
          admin.createTopics(List.of(new NewTopic(cluster.topics().models(), 1, (short) 1))).all());
    }
    CobraModel large = World.USUAL.modelWithPuppet(3 * Chunks.SIZE);
    try (Pipeline pipeline = instance()) {
      Kafka.publish(cluster, large);
      Kafka.awaitServing(pipeline, 1);
      assertThat(pipeline.serving().orElseThrow().toBytes()).isEqualTo(large.toBytes());
    }
  }
}
