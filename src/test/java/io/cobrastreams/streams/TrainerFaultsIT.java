package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Training processes, killed and frozen at their worst moments. */
@Timeout(value = 15, unit = TimeUnit.MINUTES)
class TrainerFaultsIT {
  private static final TrainingSettings SETTINGS =
      TrainingSettings.forLabel("y").machines(List.of("ridge", "puppet")).cut(0.5).build();

  private final Cluster cluster = TestBroker.cluster();
  private final ModelTopic topic = Kafka.models(cluster);
  @AutoClose private Fleet fleet;
  private Path hold;

  @BeforeEach
  void prepare(@TempDir Path folder) {
    fleet = new Fleet(folder);
    hold = folder.resolve("hold");
  }

  private CobraProcess trainer(String instance, int ballast) {
    return fleet.run(
        instance,
        cluster,
        "training",
        "--label=y",
        "--machines=ridge,puppet",
        "--cut=0.5",
        "--no-gate",
        "--keep-models=" + (Fleet.ROUNDS + 1), // The audit loads every model that served.
        "-D" + PuppetMachine.HOLD + "=" + hold,
        "-D" + PuppetMachine.BALLAST + "=" + ballast);
  }

  @Test
  void aTrainerKilledMidFitAndThenMidPublishPublishesOnce() throws Exception {
    int ballast = 20 << 20;
    Kafka.publish(cluster, World.CHANGED.model());
    try (Traffic traffic = new Traffic(cluster);
        Admin admin = Preflight.connect(cluster)) {
      CobraProcess scorer = fleet.run("scorer", cluster, "scoring");
      for (int round = 1; round <= Fleet.ROUNDS; round++) {
        Kafka.sendRows(
            cluster, cluster.topics().training(), World.USUAL.rows(100 * round - 100, 100 * round));
        Files.createFile(hold);
        trainer("trainer", ballast).awaitLog("Fitting on " + 100 * round + " rows").kill();
        Files.delete(hold);
        fleet.wipe("trainer");

        long chunks = chunksWritten(admin);
        limitPublishing(admin, 300_000.0);
        CobraProcess second = trainer("trainer", ballast).awaitLog("Restored a training sample");
        eventually().until(() -> chunksWritten(admin) > chunks + 1);
        second.kill();
        limitPublishing(admin, null);
        assertThat(topic.catalog().current()).hasValue(round);

        CobraProcess third = trainer("trainer", ballast);
        scorer.awaitLog("Serving model " + (round + 1) + ".");
        third.stop();
      }
      traffic.awaitFlow();
      traffic.audit();
      assertThat(scorer.log()).doesNotContain("refused");
    }
    PublishedModel last = topic.catalog().models().get(topic.catalog().models().size() - 1);
    assertThat(last.version()).isEqualTo(Fleet.ROUNDS + 1);
    assertThat(last.rows()).isEqualTo(100 * Fleet.ROUNDS);
    Row row = World.USUAL.row(-1);
    assertThat(topic.load(last.version()).predict(row).value())
        .isEqualTo(
            new Trainer(SETTINGS).train(World.USUAL.rows(0, last.rows())).predict(row).value());
  }

  @Test
  void aFrozenTrainerThatWakesAfterItsSuccessorPublishesNothingStale() throws Exception {
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 100));
    Files.createFile(hold);
    CobraProcess zombie = trainer("zombie", 0).awaitLog("Fitting on 100 rows");
    zombie.signal("STOP");
    Files.delete(hold);
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(100, 150));
    CobraProcess successor = trainer("successor", 0);
    eventually()
        .until(() -> topic.catalog().models().stream().anyMatch(model -> model.rows() == 150));
    List<PublishedModel> before = topic.catalog().models();

    zombie.signal("CONT");
    eventually().until(() -> Fleet.members(cluster, "training", 0) == 2);
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(150, 170));
    eventually().until(() -> topic.catalog().models().size() > before.size());
    zombie.stop();
    successor.stop();

    List<PublishedModel> after = topic.catalog().models();
    assertThat(after.subList(before.size(), after.size()))
        .extracting(PublishedModel::rows)
        .containsExactly(170);
  }

  /** Counts those of an open transaction too. */
  private long chunksWritten(Admin admin) {
    TopicPartition chunks = new TopicPartition(cluster.topics().models(), 1);
    return Futures.await(
            admin.listOffsets(Map.of(chunks, OffsetSpec.latest())).partitionResult(chunks))
        .offset();
  }

  /** Has the broker slow the publisher down, so that the kill cannot come too late. */
  private void limitPublishing(Admin admin, Double bytesPerSecond) {
    var publisher =
        new ClientQuotaEntity(
            Map.of(ClientQuotaEntity.CLIENT_ID, "producer-" + cluster.topics().models()));
    var rate = new ClientQuotaAlteration.Op("producer_byte_rate", bytesPerSecond);
    Futures.await(
        admin
            .alterClientQuotas(List.of(new ClientQuotaAlteration(publisher, List.of(rate))))
            .all());
  }
}
