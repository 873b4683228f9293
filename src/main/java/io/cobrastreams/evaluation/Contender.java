package io.cobrastreams.evaluation;

/** One line of an evaluation. */
public record Contender(String name, Kind kind) {
  public static final Contender DEFAULT = new Contender("COBRA (default)", Kind.COBRA);
  public static final Contender PAPER = new Contender("COBRA (paper)", Kind.COBRA);
  public static final Contender SUPER_LEARNER = new Contender("Super Learner", Kind.RIVAL);
  static final Contender EWA = new Contender("EWA", Kind.RIVAL);
  static final Contender CONSTANT_WIDTH = new Contender("constant width", Kind.INTERVAL);

  /** The groups of the table, in its order. */
  public enum Kind {
    COBRA,
    RIVAL,
    MACHINE,
    /** A machine of the paper's COBRA, which has seen only one side of the cut. */
    PAPER_MACHINE,
    /** The default's predictions under another interval; not a line of the table. */
    INTERVAL
  }
}
