package io.cobrastreams.topology.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.streams.World;
import io.cobrastreams.training.Trainer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TopicPublisherIT {
  private static final CobraModel MODEL = new Trainer(World.QUICK).train(World.USUAL.rows(0, 40));

  private final Cluster cluster = TestBroker.cluster();
  private final ModelTopic topic = new ModelTopic(cluster, Guarantee.EXACTLY_ONCE);

  @BeforeEach
  void createTheTopic() {
    TopicSetup.create(cluster, cluster.topics().models());
  }

  @Test
  void aTrainerPublishesAFitOnceAndNothingAfterItIsReplaced() {
    AtomicInteger answersLeft = new AtomicInteger(Integer.MAX_VALUE);
    Publisher trainer =
        new TopicPublisher(
            topic, () -> serving(2), topic::catalog, () -> answersLeft.getAndDecrement() > 0, 1);

    for (String sample : List.of("first", "second", "second")) {
      assertThat(trainer.publish(fit(sample))).isTrue();
    }
    answersLeft.set(1); // replaced just as its turn begins

    assertThat(trainer.publish(fit("third"))).isFalse();
    assertThat(topic.catalog().models()).extracting(PublishedModel::version).containsExactly(2L);
  }

  @Test
  void theNextFitIsJudgedAgainstTheModelJustPublishedHoweverSlowlyThatLoads() {
    AtomicInteger looks = new AtomicInteger();
    Publisher trainer =
        new TopicPublisher(
            topic,
            () -> looks.incrementAndGet() < 10 ? Optional.empty() : serving(1),
            topic::catalog,
            () -> true,
            5);

    trainer.publish(fit("first"));

    assertThat(trainer.incumbent().map(Served::version)).hasValue(1L);
  }

  @Test
  void aModelThatWillNotBeServedIsNotWaitedFor() {
    AtomicInteger looks = new AtomicInteger();
    Supplier<Optional<Served>> first =
        () -> {
          looks.incrementAndGet();
          return serving(1);
        };
    Publisher trainer = new TopicPublisher(topic, first, topic::catalog, () -> true, 5);
    trainer.publish(fit("first"));
    looks.set(0);

    trainer.publish(fit("held back", false));
    topic.pin(1);
    trainer.publish(fit("behind a pin"));

    assertThat(topic.catalog().models()).hasSize(3);
    assertThat(looks).as("one look for each, to spare the serving model").hasValue(2);
  }

  private static Optional<Served> serving(long version) {
    return Optional.of(new Served(version, MODEL, 0));
  }

  private static Candidate fit(String sample) {
    return fit(sample, true);
  }

  private static Candidate fit(String sample, boolean promoted) {
    byte[] bytes = MODEL.toBytes();
    return new Candidate(
        Candidate.describe(
            MODEL, sample, 0, Duration.ZERO, new Verdict(promoted, ""), bytes.length),
        bytes);
  }
}
