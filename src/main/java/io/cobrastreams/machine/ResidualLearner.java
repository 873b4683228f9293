package io.cobrastreams.machine;

/**
 * Fits one learner, and another on what that leaves unexplained. Each fold has its own base, since
 * a base that had seen the held-out rows would flatter both.
 *
 * @param anchor as in {@link ChangeMachine}
 * @param levels as in {@link ChangeMachine}
 */
public record ResidualLearner(Learner base, int anchor, int[] levels, Learner rest)
    implements Learner {
  @Override
  public Machine fit(Dataset data, long seed) {
    Machine first = base.fit(data, seed);
    return new ChangeMachine(first, anchor, levels, rest.fit(residuals(data, first), seed));
  }

  @Override
  public CrossFit crossFit(Dataset data, long seed) {
    CrossFit bases = base.crossFit(data, seed);
    // Tuning judges on fold 0 first, so this base's errors there are those of new rows.
    Machine tuningBase = bases.forFold(0);
    CrossFit rests = rest.crossFit(residuals(data, tuningBase), seed);
    return new CrossFit() {
      @Override
      public Machine whole() {
        return upon(bases.whole(), data, seed);
      }

      @Override
      public Machine forFold(int fold) {
        return fold == 0
            ? new ChangeMachine(tuningBase, anchor, levels, rests.forFold(0))
            : upon(
                bases.forFold(fold),
                data.where(row -> data.folds().trains(fold, row)),
                seed + 1 + fold);
      }

      @Override
      public Machine like(Dataset rows, long otherSeed) {
        return upon(bases.like(rows, otherSeed), rows, otherSeed);
      }

      private Machine upon(Machine first, Dataset rows, long fitSeed) {
        return new ChangeMachine(
            first, anchor, levels, rests.like(residuals(rows, first), fitSeed));
      }
    };
  }

  private Dataset residuals(Dataset data, Machine first) {
    return ChangeMachine.changes(data, data.outputs(first), anchor, levels);
  }
}
