package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Scoring processes under load, killed, scaled and handed new models. */
@Timeout(value = 15, unit = TimeUnit.MINUTES)
class ScorerFaultsIT {
  private final Cluster cluster = TestBroker.cluster();
  @AutoClose private Fleet fleet;

  @BeforeEach
  void prepare(@TempDir Path folder) {
    fleet = new Fleet(folder);
  }

  private CobraProcess scorer(String instance) {
    return fleet.run(instance, cluster, "scoring");
  }

  @Test
  void aKilledScorerResumesFromAnEmptyDiskAndOneThatIsStoppedDrains() throws Exception {
    Kafka.publish(cluster, World.USUAL.model());
    try (Traffic traffic = new Traffic(cluster)) {
      CobraProcess scorer = scorer("a");
      traffic.awaitFlow();
      for (int round = 0; round < Fleet.ROUNDS; round++) {
        long killed = System.nanoTime();
        scorer.kill();
        fleet.wipe("a");
        scorer = scorer("a");
        traffic.awaitFlow();
        System.out.printf(
            "Every partition resumed %.1f s after the kill.%n", (System.nanoTime() - killed) / 1e9);
      }
      scorer.stop();
      assertThat(Fleet.members(cluster, "scoring", 0)).isZero();
      scorer("a");
      traffic.audit();
    }
  }

  @Test
  void scalingFromOneToThreeToOneLosesNothing() throws Exception {
    Kafka.publish(cluster, World.USUAL.model());
    try (Traffic traffic = new Traffic(cluster)) {
      CobraProcess oldest = scorer("0");
      traffic.awaitFlow();
      for (int round = 1; round <= Fleet.ROUNDS; round++) {
        CobraProcess stays = scorer("stays" + round);
        CobraProcess dies = scorer("dies" + round);
        eventually().until(() -> Fleet.members(cluster, "scoring", 1) == 3);
        traffic.awaitFlow();
        oldest.stop();
        dies.kill();
        traffic.awaitFlow();
        oldest = stays;
      }
      traffic.audit();
    }
  }

  @Test
  void throughTwentySwapsEachPredictionMatchesTheModelThatItNames() throws Exception {
    List<CobraModel> models =
        IntStream.rangeClosed(0, 20 * Fleet.ROUNDS)
            .mapToObj(slope -> new World(slope).model())
            .toList();
    try (Traffic traffic = new Traffic(cluster)) {
      CobraProcess scorer = fleet.run("a", cluster, "scoring", "--threads", "2");
      scorer.awaitLog("There is no model yet");
      for (CobraModel model : models) {
        long version = Kafka.models(cluster).publish(model, OptionalInt.of(3)).version();
        scorer.awaitLog("Serving model " + version + ".");
        traffic.awaitFlow();
      }
      assertThat(traffic.audit(version -> models.get(Integer.parseInt(version) - 1)))
          .hasSameSizeAs(models);
    }
  }

  @Test
  void aModelOfAHundredMegabytesPassesABrokerWithDefaultLimits() throws Exception {
    CobraModel small = World.CHANGED.model();
    CobraModel huge = World.USUAL.modelWithPuppet(100 << 20);
    Kafka.publish(cluster, small);
    try (Traffic traffic = new Traffic(cluster)) {
      CobraProcess scorer = fleet.run("a", cluster, "scoring", "-Xmx1g");
      traffic.awaitFlow();
      assertThat(Kafka.publish(cluster, huge).bytes()).isGreaterThan(100 << 20);
      scorer.awaitLog("Serving model 2.");
      traffic.awaitFlow();
      assertThat(traffic.audit(Map.of("1", small, "2", huge)::get)).containsOnly("1", "2");
    }
  }

  @Test
  void aDeadStreamThreadEndsTheProcessWithAFailure() {
    Kafka.publish(cluster, World.USUAL.modelWithPuppet(0));
    Kafka.sendRows(
        cluster,
        cluster.topics().features(),
        List.of(Row.of(Map.of("a", PuppetMachine.ERROR, "b", 0, "shop", "east"))));
    CobraProcess scorer = scorer("a");
    assertThat(scorer.awaitExit()).isOne();
    assertThat(scorer.log())
        .contains("scoring has stopped", "the puppet falls")
        .doesNotContain("\tat ");
  }
}
