package io.cobrastreams.training;

import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.function.Supplier;

/** One machine's fits on one cut, under way: the machine that will serve, and its matrix column. */
final class MachineFit {
  private final double[] column;
  private final Future<Machine> machine;
  private final List<Future<?>> folds = new ArrayList<>();

  MachineFit(String name, Learner learner, Cut cut, Workers workers) {
    double[] outputs = new double[cut.retained().rows()];
    column = outputs;
    machine = start(name, workers, () -> cut.fitFinal(learner, outputs));
    for (int i = 1; i < cut.fits(); i++) {
      int fold = i - 1;
      folds.add(
          start(
              name,
              workers,
              () -> {
                cut.fitFold(learner, fold, outputs);
                return fold;
              }));
    }
  }

  private static <T> Future<T> start(String name, Workers workers, Supplier<T> fit) {
    return workers.start(
        () -> {
          long started = System.nanoTime();
          try {
            return fit.get();
          } finally {
            workers.fitted(name, System.nanoTime() - started);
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
    return Arrays.stream(column).allMatch(output -> Math.abs(output) <= 1e9 * FeatureSchema.LARGEST)
        ? Optional.empty()
        : Optional.of("its outputs are not finite, or far too large");
  }

  Machine machine() {
    return Workers.await(machine);
  }

  double[] column() {
    return column;
  }
}
