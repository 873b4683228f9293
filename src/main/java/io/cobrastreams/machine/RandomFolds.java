package io.cobrastreams.machine;

/** Five folds of shuffled rows. A group is never parted. */
record RandomFolds(int[] groups) implements Folds {
  private static final int COUNT = Dataset.RANDOM_FOLDS;

  @Override
  public int count() {
    return COUNT;
  }

  @Override
  public boolean tests(int fold, int row) {
    return groups[row] % COUNT == fold;
  }

  @Override
  public boolean trains(int fold, int row) {
    return !tests(fold, row);
  }

  @Override
  public Folds keeping(int[] rows, int[] keptGroups) {
    return new RandomFolds(keptGroups);
  }
}
