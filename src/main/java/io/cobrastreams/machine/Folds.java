package io.cobrastreams.machine;

/** A plan for holding rows out, so that a machine is judged only on what it could not know. */
public interface Folds {
  /** Returns the number of folds. */
  int count();

  /** Tells whether a fold judges on a row. No row is judged by two folds. */
  boolean tests(int fold, int row);

  /** Tells whether a fold fits on a row. */
  boolean trains(int fold, int row);

  /** Returns the plan for some of the rows, which are numbered anew and have these groups. */
  Folds keeping(int[] rows, int[] groups);
}
