package io.cobrastreams.kafka;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.streams.Cluster;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The threads that a pipeline has beside those of Kafka Streams. */
public final class PipelineThreads {
  private final Cluster cluster;
  private final Consumer<CobraException> failures;
  private final ExecutorService background = Executors.newCachedThreadPool(PipelineThreads::daemon);
  private final ExecutorService fitWorker =
      Executors.newSingleThreadExecutor(PipelineThreads::daemon);

  private final ExecutorService calibrator =
      Executors.newSingleThreadExecutor(PipelineThreads::daemon);

  /** Takes what is to hear of supervised work that dies. */
  public PipelineThreads(Cluster cluster, Consumer<CobraException> failures) {
    this.cluster = cluster;
    this.failures = failures;
  }

  /** Returns the one thread on which fits are run. */
  public ExecutorService fitWorker() {
    return fitWorker;
  }

  /** Returns the one thread on which calibrations are worked out, or once stopped, the caller's. */
  public Executor calibrator() {
    return work -> {
      try {
        calibrator.execute(work);
      } catch (RejectedExecutionException stopped) {
        work.run();
      }
    };
  }

  /** Runs work in the background; if it dies, so does the pipeline. */
  public void supervise(Runnable work) {
    background.execute(
        () -> {
          try {
            work.run();
          } catch (RuntimeException | Error e) {
            failures.accept(
                new CobraException(
                    "%s has stopped. %s".formatted(cluster, KafkaFaults.explain(e)), e));
          }
        });
  }

  /** Does something to all of some things at once, and waits until it is done. */
  public <T> void runAll(Collection<T> things, Consumer<T> work) {
    things.stream()
        .map(thing -> CompletableFuture.runAsync(() -> work.accept(thing), background))
        .toList()
        .forEach(CompletableFuture::join);
  }

  /** Interrupts all work, and tells whether the supervised part has ended. */
  public boolean stop() {
    fitWorker.shutdownNow();
    calibrator.shutdown();
    background.shutdownNow();
    try {
      return background.awaitTermination(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "cobra-pipeline");
    thread.setDaemon(true);
    return thread;
  }
}
