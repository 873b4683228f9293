package io.cobrastreams.training;

import io.cobrastreams.feature.Limits;
import io.cobrastreams.machine.ColumnMachine;
import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** One machine's fits on one cut, under way: the machine that will serve, and its matrix column. */
final class MachineFit {
  private final String name;
  private final Workers workers;
  private final double[] column;
  private final Future<Machine> machine;
  private final List<Future<Optional<Machine>>> folds = new ArrayList<>();

  /** The time of the shared work, until the first fit to end reports it with its own. */
  private final AtomicLong unreportedNanos = new AtomicLong();

  MachineFit(String name, Learner learner, Cut cut, Workers workers) {
    this.name = name;
    this.workers = workers;
    double[] outputs = new double[cut.retained().rows()];
    column = outputs;
    CompletableFuture<CrossFit> prepared =
        workers.after(
            CompletableFuture.completedFuture(learner),
            ready -> {
              long started = System.nanoTime();
              CrossFit fits = cut.prepare(ready);
              unreportedNanos.set(System.nanoTime() - started);
              return fits;
            });
    machine = start(prepared, fits -> cut.fitFinal(fits, outputs));
    for (int i = 1; i < cut.fits(); i++) {
      int fold = i - 1;
      folds.add(
          start(
              prepared,
              fits ->
                  Optional.of(cut.fitFold(fits, fold, outputs))
                      .filter(kept -> fold < cut.foldsKept())));
    }
  }

  /** A fit counts as a step whether it succeeds, fails, or cannot be prepared. */
  private <T> Future<T> start(CompletableFuture<CrossFit> prepared, Function<CrossFit, T> fit) {
    return workers.after(
        prepared.handle((fits, failure) -> failure == null),
        succeeded -> {
          long started = System.nanoTime();
          try {
            return fit.apply(Workers.await(prepared));
          } finally {
            workers.fitted(name, System.nanoTime() - started + unreportedNanos.getAndSet(0));
          }
        });
  }

  /** Waits for the fits, and says why the machine cannot be used, if it cannot. */
  Optional<String> failure() {
    try {
      Workers.await(machine);
      folds.forEach(Workers::await);
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException | LinkageError | StackOverflowError | AssertionError e) {
      return Optional.of(e.getMessage() == null ? e.toString() : e.getMessage());
    }
    return Arrays.stream(column).allMatch(output -> Math.abs(output) <= 1e9 * Limits.LARGEST)
        ? Optional.empty()
        : Optional.of("its outputs are not finite, or far too large");
  }

  Machine machine() {
    return Workers.await(machine);
  }

  /** Returns the machine of one of the folds that are kept. */
  Machine machine(int fold) {
    return machine() instanceof ColumnMachine same
        ? same
        : Workers.await(folds.get(fold)).orElseThrow();
  }

  double[] column() {
    return column;
  }
}
