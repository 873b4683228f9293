package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Cholesky;
import io.cobrastreams.machine.Dataset;
import java.util.Arrays;

/** Ridge regression. Smile's needs native OpenBLAS, and more rows than columns. */
public final class Ridge extends PathLearner {
  private static final double[] PENALTIES = {
    100, 30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-7
  };
  private static final int PATIENCE = 4;

  public Ridge(boolean bounded) {
    super(bounded, PATIENCE);
  }

  @Override
  double[] penalties(Dataset data) {
    return PENALTIES;
  }

  @Override
  PenaltyPath path(Dataset data) {
    return new NormalEquations(data);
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
