package io.cobrastreams.evaluation;

/** One line of an evaluation. */
public record Contender(String name, Group group) {
  public static final Contender DEFAULT = new Contender("COBRA (default)", Group.COBRA);
  public static final Contender PAPER = new Contender("COBRA (paper)", Group.COBRA);
  public static final Contender SUPER_LEARNER = new Contender("Super Learner", Group.RIVAL);
  public static final Contender BLEND = new Contender("blend alone", Group.COBRA);
  static final Contender EWA = new Contender("EWA", Group.RIVAL);
  static final Contender CONSTANT_WIDTH = new Contender("constant width", Group.INTERVAL);

  /** The groups of the table, in its order. */
  public enum Group {
    COBRA,
    RIVAL,
    /** A forecast that repeats an earlier label. */
    NAIVE,
    MACHINE,
    /** A machine of the paper's COBRA, which has seen only one side of the cut. */
    PAPER_MACHINE,
    /** The default's predictions under another interval; not a line of the table. */
    INTERVAL
  }
}
