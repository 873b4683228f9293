package io.cobrastreams.streams;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.model.CobraModel;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The model that a pipeline's scorers serve, for an application of your own. It follows new
 * versions and pins on a thread of its own until it is closed.
 */
public final class ServingModel implements Supplier<CobraModel>, AutoCloseable {
  private final Pipeline pipeline;
  private final CompletableFuture<Void> termination;
  private final CompletableFuture<Void> firstModel = new CompletableFuture<>();
  private final String topic;

  private ServingModel(Cluster cluster) {
    PipelineListener listener =
        new PipelineListener() {
          @Override
          public void swapped(CobraModel model) {
            firstModel.complete(null);
          }
        };
    // It writes nothing, so it need not ask the brokers for transactions.
    StreamSettings settings = StreamSettings.builder().guarantee(Guarantee.AT_LEAST_ONCE).build();
    pipeline = new Pipeline(cluster, settings, listener, true);
    termination = pipeline.termination();
    topic = cluster.topics().models();
  }

  /**
   * Loads the serving model, if there is one yet, and starts to follow the models topic.
   *
   * @throws CobraException if Kafka cannot be reached
   */
  public static ServingModel follow(Cluster cluster) {
    ServingModel model = new ServingModel(cluster);
    try {
      model.pipeline.start();
    } catch (RuntimeException e) {
      model.close();
      throw e;
    }
    return model;
  }

  /** Waits for the first model, and tells whether there is one. */
  public boolean await(Duration timeout) {
    Futures.await(
        CompletableFuture.anyOf(firstModel, termination)
            .completeOnTimeout(null, timeout.toMillis(), TimeUnit.MILLISECONDS));
    return firstModel.isDone();
  }

  /**
   * Returns the serving model.
   *
   * @throws CobraException if there is none yet, or the topic can no longer be followed
   */
  @Override
  public CobraModel get() {
    if (termination.isCompletedExceptionally()) {
      Futures.await(termination);
    }
    return pipeline
        .serving()
        .orElseThrow(
            () ->
                new CobraException(
                    "There is no model in %s yet. Call await before the stream starts."
                        .formatted(topic)));
  }

  @Override
  public void close() {
    pipeline.close();
  }
}
