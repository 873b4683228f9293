package io.cobrastreams.training;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The threads of one fit, and its progress. They are a fork-join pool so that Smile's parallel
 * streams stay on them too. Closing interrupts whatever still runs.
 */
final class Workers implements AutoCloseable {
  private final ForkJoinPool pool;
  private final Progress progress;
  private final int steps;
  private int done;

  Workers(int threads, Progress progress, int steps) {
    this.pool = new ForkJoinPool(threads);
    this.progress = progress;
    this.steps = steps;
  }

  <T> Future<T> start(Supplier<T> task) {
    return after(CompletableFuture.completedFuture(task), Supplier::get);
  }

  /** Starts a task on the result of another, whose failure is its own. No thread waits between. */
  <S, T> CompletableFuture<T> after(CompletableFuture<S> first, Function<S, T> task) {
    // The caller's class loader is the one that sees its plug-ins.
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return first.thenApplyAsync(
        result -> {
          Thread.currentThread().setContextClassLoader(loader);
          return task.apply(result);
        },
        pool);
  }

  /** Waits for a task, and throws what it threw. */
  static <T> T await(Future<T> task) {
    try {
      return task.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The fit was cancelled.");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  synchronized void finished(String step) {
    progress.advanced(step, ++done, steps);
  }

  synchronized void fitted(String machine, long nanos) {
    progress.fitted(machine, nanos);
    finished(machine);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
