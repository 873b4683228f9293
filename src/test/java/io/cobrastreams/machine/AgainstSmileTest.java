package io.cobrastreams.machine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.condition.OS.LINUX;

import io.cobrastreams.machine.kernel.KernelMachine;
import io.cobrastreams.machine.kernel.KernelRegression;
import io.cobrastreams.machine.kernel.NearestNeighbors;
import io.cobrastreams.machine.linear.Lasso;
import io.cobrastreams.machine.linear.Ridge;
import io.cobrastreams.machine.linear.Standardized;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.machine.tree.ExtraTrees;
import io.cobrastreams.testing.Synthetic;
import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import smile.base.cart.Loss;
import smile.data.DataFrame;
import smile.data.formula.Formula;
import smile.data.vector.DoubleVector;
import smile.math.MathEx;
import smile.neighbor.KDTree;
import smile.regression.DataFrameRegression;
import smile.regression.GradientTreeBoost;
import smile.regression.LASSO;
import smile.regression.RandomForest;
import smile.regression.RidgeRegression;

/** The learners that we wrote, against Smile's nearest equivalents. */
class AgainstSmileTest {
  private static final int ROWS = 400;
  private static final String NO_BLAS = "Smile's native OpenBLAS is set up for Linux on x86 only";

  private final Synthetic train = Synthetic.curved(ROWS, 8, 1);
  private final Synthetic test = Synthetic.curved(500, 8, 2);
  private final Dataset data = train.dataset();

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.05, 0.002})
  @EnabledOnOs(value = LINUX, architectures = "amd64", disabledReason = NO_BLAS)
  void theLassoEqualsSmiles(double penalty) {
    double smilesPenalty = 2 * ROWS * penalty * Moments.of(train.y()).deviation();
    var expected = LASSO.fit(Formula.lhs("y"), frame(train), smilesPenalty, 1e-9, 5000);

    assertSame(new Lasso.CoordinateDescent(data).at(penalty), expected, 1e-3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {3, 0.1, 1e-5})
  @EnabledOnOs(value = LINUX, architectures = "amd64", disabledReason = NO_BLAS)
  void ridgeEqualsSmiles(double penalty) {
    var expected = RidgeRegression.fit(Formula.lhs("y"), frame(train), ROWS * penalty);

    assertSame(new Ridge.NormalEquations(data).at(penalty), expected, 1e-9);
  }

  @Test
  void ridgeOnMoreColumnsThanRowsSolvesTheSameEquations() {
    Dataset wide = Synthetic.curved(20, 50, 1).dataset();
    Machine machine = new Ridge.NormalEquations(wide).at(0.5);
    double[] residuals = wide.outputs(machine);
    Arrays.setAll(residuals, row -> wide.labels()[row] - residuals[row]);
    double[] slopes = Standardized.of(wide).correlations(residuals);

    for (int column = 0; column < wide.width(); column++) {
      double[] step = new double[wide.width()];
      step[column] = Moments.of(wide.column(column)).deviation();
      double coefficient = machine.predict(step) - machine.predict(new double[wide.width()]);
      assertThat(slopes[column]).isCloseTo(0.5 * coefficient, within(1e-9));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 50})
  void theNeighborsAreThoseOfSmilesTree(int k) {
    Projection standard = data.standardizing();
    KDTree<Double> tree =
        new KDTree<>(
            Algebra.transpose(standard.apply(data), ROWS),
            Arrays.stream(train.y()).boxed().toArray(Double[]::new));
    Machine machine = NearestNeighbors.withK(data, k);

    for (double[] query : test.x()) {
      double expected =
          Arrays.stream(tree.search(project(standard, query), k)).mapToDouble(n -> n.value).sum()
              / k;
      assertThat(machine.predict(query)).isCloseTo(expected, within(1e-12));
    }
  }

  /** On one sample, the seed alone moves either error by 5%. */
  @Test
  void boostingIsAsAccurateAsSmilesAtTheSameSize() {
    MathEx.setSeed(7);
    var shape = new Boosting.Shape(8, 3, 3, 2, 0.08, 200, 1);
    double ours = 0;
    double smiles = 0;
    for (long seed : new long[] {1, 3, 5, 7}) {
      Synthetic rows = Synthetic.curved(ROWS, 8, seed);
      ours += error(Boosting.fit(rows.dataset(), shape, 1));
      smiles +=
          error(
              GradientTreeBoost.fit(
                  Formula.lhs("y"), frame(rows), Loss.ls(), 200, 4, 8, 3, 0.08, 0.7));
    }

    assertThat(ours).isLessThan(1.1 * smiles);
  }

  @Test
  void extraTreesBeatSmilesForestOnASmoothLabel() {
    Synthetic few = Synthetic.of(ROWS, 4, 1, (x, noise) -> x[0] * x[1] + x[2]);
    Synthetic fresh = Synthetic.of(ROWS, 4, 2, (x, noise) -> x[0] * x[1] + x[2]);
    LongStream seeds = LongStream.range(2, 98);
    var smiles = RandomForest.fit(Formula.lhs("y"), frame(few), 96, 3, 30, ROWS, 2, 1, seeds);

    assertThat(fresh.dataset().squaredError(new ExtraTrees().fit(few.dataset(), 1)))
        .isLessThan(MathEx.squaredDistance(smiles.predict(frame(fresh)), fresh.y()));
  }

  @Test
  void theKernelMachineLosesNothingWhenRowsOutnumberItsCenters() {
    ToDoubleBiFunction<double[], Random> smooth =
        (x, noise) -> x[0] + 3 * x[1] * x[1] - Math.exp(x[2]);
    Dataset fresh = Synthetic.of(500, 6, 2, smooth).dataset();
    Machine exact = new KernelRegression().fit(Synthetic.of(1000, 6, 1, smooth).dataset(), 1);

    Machine larger = new KernelRegression().fit(Synthetic.of(1600, 6, 1, smooth).dataset(), 1);

    assertThat(fresh.squaredError(larger)).isLessThan(fresh.squaredError(exact));
  }

  /** A Gaussian process's weights are its residuals over the noise. */
  @Test
  void theKernelMachineSolvesAGaussianProcess() {
    KernelMachine machine = (KernelMachine) new KernelRegression().fit(data, 1);
    double[] outputs = data.outputs(machine);
    double noise = (train.y()[0] - outputs[0]) / machine.weights()[0];

    assertThat(noise).isPositive();
    for (int row = 0; row < ROWS; row++) {
      assertThat(train.y()[row] - outputs[row])
          .isCloseTo(noise * machine.weights()[row], within(1e-8));
    }
  }

  @Test
  void theKernelMachineLearnsWhichFeaturesMatter() {
    double[] scales =
        ((KernelMachine) new KernelRegression().fit(data, 1)).centers().projection().scales();

    assertThat(Arrays.stream(scales, 0, 3).min().orElseThrow())
        .isGreaterThan(3 * Arrays.stream(scales, 3, 8).max().orElseThrow());
  }

  private void assertSame(Machine ours, DataFrameRegression smiles, double tolerance) {
    assertThat(test.dataset().outputs(ours))
        .containsExactly(smiles.predict(frame(test)), within(tolerance));
  }

  private double error(Machine machine) {
    return test.dataset().squaredError(machine);
  }

  private double error(DataFrameRegression smiles) {
    return MathEx.squaredDistance(smiles.predict(frame(test)), test.y());
  }

  private static double[] project(Projection projection, double[] query) {
    return IntStream.range(0, projection.size())
        .mapToDouble(a -> projection.coordinate(a, query))
        .toArray();
  }

  private static DataFrame frame(Synthetic rows) {
    return DataFrame.of(rows.x()).merge(DoubleVector.of("y", rows.y()));
  }
}
