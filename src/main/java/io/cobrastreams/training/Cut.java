package io.cobrastreams.training;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.training.TrainingSet.Example;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One division of the rows into those that fit the machines, D_k, and those that fill the matrix,
 * D_ℓ. Under cross-fitting both are all the rows, and five more fits make the matrix.
 */
record Cut(Dataset fitting, Dataset retained, boolean crossFitted, long seed) {
  private static final int LEAST_IN_A_PART = 10;

  /** Shuffles and divides a sample as the settings ask. */
  static Cut of(TrainingSet sample, TrainingSettings settings, long seed) {
    Random random = new Random(seed);
    boolean paper = settings.preset == TrainingSettings.Preset.PAPER;
    Dataset all = shuffled(sample.examples(), !paper, random);
    if (!settings.learns()) {
      return new Cut(all, all, false, seed);
    }
    if (!settings.cutsRows()) {
      return new Cut(all, all, true, seed);
    }
    int rows = all.rows();
    int k =
        settings.randomCut
            ? random.nextInt(LEAST_IN_A_PART, rows - LEAST_IN_A_PART + 1)
            : (int) (settings.cut.orElse(0.5) * rows);
    int groups = all.groups()[rows - 1] + 1;
    int least = Math.min(LEAST_IN_A_PART, groups / 2);
    int firstRetained =
        Math.max(least, Math.min(all.groups()[Math.min(k, rows - 1)], groups - least));
    IntPredicate fits = row -> all.groups()[row] < firstRetained;
    return new Cut(all.where(fits), all.where(fits.negate()), false, seed);
  }

  /** Returns how many fits each machine takes. They are independent, so they can run at once. */
  int fits() {
    return crossFitted ? retained.folds().count() + 1 : 1;
  }

  /** Fits the machine that will serve. Without cross-fitting, it also fills its matrix column. */
  Machine fitFinal(Learner learner, double[] column) {
    Machine machine = learner.fit(fitting, seed);
    if (!crossFitted) {
      System.arraycopy(retained.outputs(machine), 0, column, 0, column.length);
    }
    return machine;
  }

  /** Fills one fold's rows of a matrix column from a machine that is fitted on the other folds. */
  void fitFold(Learner learner, int fold, double[] column) {
    Dataset.Split split = retained.split(fold);
    double[] outputs = split.test().outputs(learner.fit(split.train(), seed + 1 + fold));
    int[] rows =
        IntStream.range(0, column.length).filter(r -> retained.folds().tests(fold, r)).toArray();
    for (int i = 0; i < rows.length; i++) {
      column[rows[i]] = outputs[i];
    }
  }

  private static Dataset shuffled(List<Example> sorted, boolean groupCopies, Random random) {
    List<List<Example>> groups = groupCopies ? Copies.grouped(sorted) : Copies.apart(sorted);
    Collections.shuffle(groups, random);
    List<Example> rows = groups.stream().flatMap(List::stream).toList();
    return Dataset.ofRows(
            rows.stream().map(Example::features).toArray(double[][]::new),
            rows.stream().mapToDouble(Example::label).toArray())
        .grouped(
            IntStream.range(0, groups.size())
                .flatMap(group -> groups.get(group).stream().mapToInt(example -> group))
                .toArray());
  }
}
