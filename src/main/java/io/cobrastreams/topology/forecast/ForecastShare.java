package io.cobrastreams.topology.forecast;

import io.cobrastreams.kafka.ConsumerGroup;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A scorer's share of the forecasts. Its application starts with the first model that has a
 * horizon.
 */
public final class ForecastShare {
  private static final Logger LOG = LoggerFactory.getLogger(ForecastShare.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(500);

  private ForecastShare() {}

  /**
   * Waits until the application is needed, has it started, and looks after its topic until the
   * thread is interrupted.
   *
   * @param start takes the plan of its topology
   */
  public static void run(
      Cluster cluster,
      Admin admin,
      Supplier<CobraModel> models,
      Consumer<ForecastProcessor.Plan> start) {
    ForecastTopics topics = ForecastTopics.of(cluster);
    TopicSetup setup = new TopicSetup(cluster, admin);
    while (!models.get().hasHorizon()) {
      pause();
    }
    if (setup.partitions(topics.labels()).isEmpty()) {
      LOG.warn(
          "Nothing is written to {} until a trainer with --time has run, since the labels come from it.",
          topics.forecasts());
    }
    while (setup.partitions(topics.labels()).isEmpty()) {
      pause();
    }
    int partitions = setup.partitions(topics.labels()).orElseThrow();
    setup.createMissing(topics.plans(cluster, partitions));
    start.accept(
        new ForecastProcessor.Plan(topics, partitions, setup.rules(topics.forecasts()), models));
    ConsumerGroup.of(cluster, admin, ForecastTopics.ROLE).keepPurging(topics.future());
  }

  private static void pause() {
    try {
      Thread.sleep(BETWEEN_LOOKS.toMillis());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
