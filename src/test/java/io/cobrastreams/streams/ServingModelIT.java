package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.CobraException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ServingModelIT {
  private final Cluster cluster = TestBroker.cluster();

  @Test
  void itSaysThatThereIsNoModelAndThenFollowsVersionsAndPins() {
    try (ServingModel model = ServingModel.follow(cluster)) {
      assertThat(model.await(Duration.ofMillis(10))).isFalse();
      assertThatThrownBy(model::get)
          .isInstanceOf(CobraException.class)
          .hasMessageContaining("no model in " + cluster.topics().models());

      Kafka.publish(cluster, World.USUAL.model());
      assertThat(model.await(Duration.ofMinutes(2))).isTrue();
      assertThat(model.get().version()).isEqualTo("1");

      Kafka.publish(cluster, World.CHANGED.model());
      eventually().until(() -> model.get().version().equals("2"));
      Kafka.models(cluster).pin(1);
      eventually().until(() -> model.get().version().equals("1"));
    }
  }
}
