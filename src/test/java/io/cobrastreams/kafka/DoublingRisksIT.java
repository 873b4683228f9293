package io.cobrastreams.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Kafka;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.World;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Test;

class DoublingRisksIT {
  private final Cluster cluster = TestBroker.cluster();

  @Test
  void predictionsWithNoOffsetsBehindThemAreWarnedOf() {
    Topics topics = cluster.topics();
    TopicSetup.create(cluster, topics.predictions());
    Kafka.sendRows(cluster, topics.features(), World.USUAL.rows(0, 4));
    try (Admin admin = Preflight.connect(cluster)) {
      ConsumerGroup scoring = ConsumerGroup.of(cluster, admin, "scoring");
      assertThat(DoublingRisks.ofLostOffsets(scoring)).isEmpty();

      Kafka.sendRows(cluster, topics.predictions(), World.USUAL.rows(0, 4));
      scoring.rewind(topics.features(), List.of(1L, 1L, 1L, 1L));
      assertThat(DoublingRisks.ofLostOffsets(scoring)).isEmpty();

      Futures.await(admin.deleteConsumerGroups(List.of(scoring.id())).all());
      assertThat(DoublingRisks.ofLostOffsets(scoring).orElseThrow()).contains("scored again");
    }
  }

  @Test
  void theReleasesAfterTheEmbeddedBrokersAreWarnedOf() {
    try (Admin admin = Preflight.connect(cluster)) {
      int embedded = DoublingRisks.metadataVersion(admin);

      assertThat(DoublingRisks.ofBrokers(embedded)).isEmpty();
      assertThat(DoublingRisks.ofBrokers(embedded + 1).orElseThrow())
          .contains("Kafka 4.3", "KAFKA-20734");
    }
  }
}
