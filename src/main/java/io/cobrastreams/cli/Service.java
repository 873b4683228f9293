package io.cobrastreams.cli;

import io.cobrastreams.http.WebServer;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.monitor.Monitor;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.training.TrainingSettings;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Some topologies and the HTTP server that watches them: what both run and demo start. */
final class Service implements AutoCloseable {
  private final Cluster cluster;
  private final Monitor monitor = new Monitor();
  private final Pipeline pipeline;
  private @Nullable WebServer server;

  Service(Cluster cluster, StreamSettings settings, PipelineListener listener) {
    this.cluster = cluster;
    pipeline = new Pipeline(cluster, settings, PipelineListener.all(monitor, listener));
  }

  void addTraining(TrainingSettings training) {
    pipeline.addTraining(training);
  }

  void addScoring() {
    pipeline.addScoring();
  }

  void addFeedback(FeedbackSettings feedback) {
    pipeline.addFeedback(feedback, monitor);
  }

  /** Returns the serving model, of which there must be one. */
  CobraModel serving() {
    return pipeline.serving().orElseThrow();
  }

  /** Starts the HTTP server, and returns the status page's address. */
  String listen(WebServer.Settings http) {
    server = WebServer.start(http, cluster, pipeline, monitor);
    return server.url();
  }

  /** Starts the topologies, and tells whether that was done before {@code stop} completed. */
  boolean start(CompletableFuture<Void> stop) {
    CompletableFuture<Void> started = new CompletableFuture<>();
    // On a thread of its own, since waiting for an absent broker must not make Ctrl-C wait too.
    Thread starter = new Thread(() -> runInto(started), "cobra-start");
    starter.start();
    CompletableFuture.anyOf(started, stop).join();
    starter.interrupt();
    return !stop.isDone();
  }

  private void runInto(CompletableFuture<Void> started) {
    try {
      pipeline.start();
      started.complete(null);
    } catch (RuntimeException | Error e) {
      started.completeExceptionally(e);
    }
  }

  /** Waits for the first of some events. Throws if that one failed, or a stream thread has died. */
  void await(CompletableFuture<?>... events) {
    CompletableFuture.anyOf(CompletableFuture.anyOf(events), pipeline.termination()).join();
  }

  @Override
  public void close() {
    try {
      pipeline.close();
    } finally {
      if (server != null) {
        server.close();
      }
    }
  }
}
