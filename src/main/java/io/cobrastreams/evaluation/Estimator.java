package io.cobrastreams.evaluation;

/** One line of an evaluation. */
record Estimator(String name, Kind kind) {
  static final Estimator DEFAULT = new Estimator("COBRA (default)", Kind.COBRA);
  static final Estimator PAPER = new Estimator("COBRA (paper)", Kind.COBRA);
  static final Estimator SUPER_LEARNER = new Estimator("Super Learner", Kind.RIVAL);
  static final Estimator EWA = new Estimator("EWA", Kind.RIVAL);
  static final Estimator CONSTANT_WIDTH = new Estimator("constant width", Kind.INTERVAL);

  /** The groups of the table, in its order. */
  enum Kind {
    COBRA,
    RIVAL,
    MACHINE,
    /** A machine of the paper's COBRA, which has seen only one side of the cut. */
    PAPER_MACHINE,
    /** The default's predictions under another interval; not a line of the table. */
    INTERVAL
  }
}
