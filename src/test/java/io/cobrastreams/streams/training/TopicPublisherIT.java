package io.cobrastreams.streams.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.streams.World;
import io.cobrastreams.streams.catalog.Candidate;
import io.cobrastreams.streams.catalog.ModelTopic;
import io.cobrastreams.streams.catalog.PublishedModel;
import io.cobrastreams.streams.catalog.Verdict;
import io.cobrastreams.streams.runtime.TopicSetup;
import io.cobrastreams.training.Trainer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TopicPublisherIT {
  private static final CobraModel MODEL = new Trainer(World.QUICK).train(World.USUAL.rows(0, 40));

  private final Cluster cluster = TestBroker.cluster();
  private final ModelTopic topic = new ModelTopic(cluster, Guarantee.EXACTLY_ONCE);

  @Test
  void aTrainerPublishesAFitOnceAndNothingAfterItIsReplaced() {
    TopicSetup.create(cluster, cluster.topics().models());
    AtomicInteger answersLeft = new AtomicInteger(Integer.MAX_VALUE);
    Publisher trainer =
        new TopicPublisher(topic, Optional::empty, () -> answersLeft.getAndDecrement() > 0, 1);

    for (String sample : List.of("first", "second", "second")) {
      assertThat(trainer.publish(fit(sample))).isTrue();
    }
    answersLeft.set(1); // replaced just as its turn begins

    assertThat(trainer.publish(fit("third"))).isFalse();
    assertThat(topic.catalog().models()).extracting(PublishedModel::version).containsExactly(2L);
  }

  private static Candidate fit(String sample) {
    byte[] bytes = MODEL.toBytes();
    return new Candidate(
        Candidate.describe(MODEL, sample, 0, Duration.ZERO, new Verdict(true, ""), bytes.length),
        bytes);
  }
}
