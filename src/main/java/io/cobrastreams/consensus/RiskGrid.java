package io.cobrastreams.consensus;

import java.util.List;

/** The squared error of every epsilon, quorum and way to predict, summed over queries. */
public final class RiskGrid {
  private final List<Variant> variants;
  private final int machines;
  private final int epsilons;
  private final double[][] errors;
  private final double[][] squaredLosses;
  private final double[] neighbors;
  private final int[] isolated;
  private double blendErrors;
  private int queries;

  /** A way to predict from neighbors. */
  public record Variant(Rule.Target target, double shrinkage) {}

  /** Starts with no queries. */
  public RiskGrid(List<Variant> variants, int machines, int epsilons) {
    this.variants = variants;
    this.machines = machines;
    this.epsilons = epsilons;
    errors = new double[variants.size()][machines * epsilons];
    squaredLosses = new double[variants.size()][machines * epsilons];
    neighbors = new double[machines * epsilons];
    isolated = new int[machines * epsilons];
  }

  /** Adds the query that was just scanned, which has this label and blend. */
  public void add(GridScan scan, double label, double blend) {
    double blendError = (label - blend) * (label - blend);
    blendErrors += blendError;
    queries++;
    for (int quorum = 1; quorum <= machines; quorum++) {
      for (int e = 0; e < epsilons; e++) {
        neighbors[cell(quorum, e)] += scan.count(quorum, e);
        isolated[cell(quorum, e)] += scan.count(quorum, e) == 0 ? 1 : 0;
      }
      for (int v = 0; v < variants.size(); v++) {
        Rule.Target target = variants.get(v).target;
        double shrinkage = variants.get(v).shrinkage;
        for (int e = 0; e < epsilons; e++) {
          double sum = scan.sum(target, quorum, e);
          double miss = label - target.predict(blend, scan.count(quorum, e), sum, shrinkage);
          double loss = miss * miss - blendError;
          errors[v][cell(quorum, e)] += miss * miss;
          squaredLosses[v][cell(quorum, e)] += loss * loss;
        }
      }
    }
  }

  /** Returns a cell's mean squared error. */
  public double risk(int variant, int quorum, int epsilonIndex) {
    return errors[variant][cell(quorum, epsilonIndex)] / queries;
  }

  /** Returns the mean squared error of the blend alone. */
  public double blendRisk() {
    return blendErrors / queries;
  }

  /** Returns the standard error of the difference between a cell's risk and the blend's. */
  public double standardError(int variant, int quorum, int epsilonIndex) {
    double meanLoss = risk(variant, quorum, epsilonIndex) - blendRisk();
    double meanSquare = squaredLosses[variant][cell(quorum, epsilonIndex)] / queries;
    return Math.sqrt(Math.max(0, meanSquare - meanLoss * meanLoss) / queries);
  }

  /** Returns a cell's mean number of neighbors. */
  public double meanNeighbors(int quorum, int epsilonIndex) {
    return neighbors[cell(quorum, epsilonIndex)] / queries;
  }

  /** Returns the share of queries that have no neighbor in a cell. */
  public double isolatedShare(int quorum, int epsilonIndex) {
    return (double) isolated[cell(quorum, epsilonIndex)] / queries;
  }

  private int cell(int quorum, int epsilonIndex) {
    return (quorum - 1) * epsilons + epsilonIndex;
  }
}
