package io.cobrastreams.streams;

/**
 * What a topology's processors share.
 *
 * @param predictionLimit the max.message.bytes of the predictions topic
 */
record Wiring(
    Topics topics,
    StreamSettings settings,
    PipelineListener listener,
    Patience patience,
    DeadLetters deadLetters,
    int predictionLimit) {

  /** Assumes topics with Kafka's default limits. */
  Wiring(Topics topics, StreamSettings settings, PipelineListener listener) {
    this(
        topics,
        settings,
        listener,
        new Patience(),
        new DeadLetters(),
        TopicSetup.DEFAULT_RECORD_LIMIT);
  }
}
