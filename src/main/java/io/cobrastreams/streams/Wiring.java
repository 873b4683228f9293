package io.cobrastreams.streams;

/** What the processors of a pipeline's topologies share. */
public record Wiring(
    Topics topics,
    StreamSettings settings,
    PipelineListener listener,
    Patience patience,
    DeadLetters deadLetters,
    TopicRules predictionRules,
    TopicRules trainingRules) {

  /** Assumes topics with Kafka's defaults. */
  public Wiring(Topics topics, StreamSettings settings, PipelineListener listener) {
    this(
        topics,
        settings,
        listener,
        new Patience(),
        new DeadLetters(TopicRules.DEFAULT),
        TopicRules.DEFAULT,
        TopicRules.DEFAULT);
  }
}
