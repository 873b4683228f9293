package io.cobrastreams.evaluation;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * A model, and the wall-clock time that it took. Machines are fitted side by side, so each is
 * charged its share of the time that they took together; that keeps all times comparable.
 */
final class TimedFit {
  private final Stopwatch stopwatch = new Stopwatch();
  private final CobraModel model;
  private final double seconds;

  TimedFit(TrainingSettings settings, List<Row> rows) {
    this(progress -> new Trainer(settings).train(rows, progress));
  }

  TimedFit(Function<Progress, CobraModel> fit) {
    model = fit.apply(stopwatch);
    seconds = stopwatch.elapsed();
  }

  CobraModel model() {
    return model;
  }

  double seconds() {
    return seconds;
  }

  /** Returns the time until the last machine was fitted, which is all that a blend needs. */
  double machineSeconds() {
    return stopwatch.untilLastMachine;
  }

  double secondsOf(String machine) {
    long all = stopwatch.work.values().stream().mapToLong(Long::longValue).sum();
    return all == 0 ? 0 : machineSeconds() * stopwatch.work.getOrDefault(machine, 0L) / all;
  }

  private static final class Stopwatch implements Progress {
    private final long start = System.nanoTime();
    private final Map<String, Long> work = new HashMap<>();
    private double untilLastMachine;

    @Override
    public void advanced(String step, int done, int total) {}

    @Override
    public void fitted(String machine, long nanos) {
      work.merge(machine, nanos, Long::sum);
      untilLastMachine = elapsed();
    }

    double elapsed() {
      return (System.nanoTime() - start) / 1e9;
    }
  }
}
