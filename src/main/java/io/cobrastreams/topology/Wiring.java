package io.cobrastreams.topology;

import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the processors of a pipeline's topologies share.
 *
 * @param challenger asked for each record
 */
public record Wiring(
    Topics topics,
    StreamSettings settings,
    PipelineListener listener,
    RegistryRetry registry,
    DeadLetters deadLetters,
    TopicRules predictionRules,
    TopicRules trainingRules,
    Supplier<@Nullable Challenger> challenger) {

  /** Assumes topics with Kafka's defaults. */
  public Wiring(Topics topics, StreamSettings settings, PipelineListener listener) {
    this(
        topics,
        settings,
        listener,
        new RegistryRetry(),
        new DeadLetters(TopicRules.DEFAULT),
        TopicRules.DEFAULT,
        TopicRules.DEFAULT,
        () -> null);
  }
}
