package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Cholesky;
import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.Arrays;

/** Ridge regression. Smile's needs native OpenBLAS, and more rows than columns. */
public final class Ridge implements Learner {
  private static final double[] PENALTIES = {
    100, 30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-7
  };
  private static final int PATIENCE = 4;

  private final boolean bounded;

  /** The paper's machine is not {@link LinearMachine#boundedBy bounded}. */
  public Ridge(boolean bounded) {
    this.bounded = bounded;
  }

  @Override
  public Machine fit(Dataset data, long seed) {
    return tuned(data).fit(data, seed);
  }

  @Override
  public CrossFit crossFit(Dataset data, long seed) {
    return CrossFit.apart(
        bounded && PenaltyPath.mayTuneOnce(data) ? tuned(data) : this, data, seed);
  }

  private Learner tuned(Dataset data) {
    return PenaltyPath.tuned(data, PENALTIES, PATIENCE, bounded, NormalEquations::new);
  }

  /** Minimizes the mean squared error plus the penalty times the coefficients' squares. */
  public static final class NormalEquations implements PenaltyPath {
    private final Standardized problem;
    private final int rows;
    private final boolean wide;

    /** XᵀX, or with more columns than rows the smaller XXᵀ, which gives the same solution. */
    private final double[][] gram;

    public NormalEquations(Dataset data) {
      problem = Standardized.of(data);
      rows = data.rows();
      double[][] columns = problem.columns();
      wide = columns.length > rows;
      int size = Math.min(rows, columns.length);
      gram = new double[size][size];
      Algebra.addGram(gram, wide ? columns : Algebra.transpose(columns, rows));
    }

    @Override
    public LinearMachine at(double penalty) {
      Cholesky system = new Cholesky(gram, penalty * rows);
      return problem.machine(
          wide
              ? products(system.solve(problem.labels()))
              : system.solve(products(problem.labels())));
    }

    private double[] products(double[] vector) {
      return Arrays.stream(problem.columns()).mapToDouble(c -> Algebra.dot(c, vector)).toArray();
    }
  }
}
