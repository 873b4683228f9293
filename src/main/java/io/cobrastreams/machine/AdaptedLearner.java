package io.cobrastreams.machine;

import java.util.function.UnaryOperator;

/** What {@link Learner#adapted} returns. */
record AdaptedLearner(Learner inner, UnaryOperator<Dataset> rows, UnaryOperator<Machine> machines)
    implements Learner {
  @Override
  public Machine fit(Dataset data, long seed) {
    return machines.apply(inner.fit(rows.apply(data), seed));
  }

  @Override
  public CrossFit crossFit(Dataset data, long seed) {
    CrossFit fits = inner.crossFit(rows.apply(data), seed);
    return new CrossFit() {
      @Override
      public Machine whole() {
        return machines.apply(fits.whole());
      }

      @Override
      public Machine forFold(int fold) {
        return machines.apply(fits.forFold(fold));
      }

      @Override
      public Machine like(Dataset others, long otherSeed) {
        return machines.apply(fits.like(rows.apply(others), otherSeed));
      }
    };
  }
}
