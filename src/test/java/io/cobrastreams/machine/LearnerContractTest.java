package io.cobrastreams.machine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.machine.kernel.KernelRegression;
import io.cobrastreams.machine.kernel.NearestNeighbors;
import io.cobrastreams.machine.linear.Lasso;
import io.cobrastreams.machine.linear.Ridge;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.machine.tree.Cart;
import io.cobrastreams.machine.tree.ExtraTrees;
import io.cobrastreams.machine.tree.Forest;
import io.cobrastreams.testing.Synthetic;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource("learners")
class LearnerContractTest {
  private static final Synthetic TRAIN = Synthetic.curved(300, 4, 1);
  private static final Synthetic TEST = Synthetic.curved(300, 4, 2);

  @Parameter Learner learner;

  static Stream<Named<Learner>> learners() {
    return Stream.of(
            new Lasso(true),
            new Ridge(true),
            new NearestNeighbors(),
            new Cart(),
            new Forest(),
            new ExtraTrees(),
            new Boosting(),
            new ResidualLearner(
                new Ridge(true), ChangeMachine.NO_ANCHOR, new int[0], new Boosting()),
            new KernelRegression())
        .map(learner -> Named.of(learner.getClass().getSimpleName(), learner));
  }

  @Test
  void itExplainsMostOfTheLabel() {
    double variance = Math.pow(Moments.of(TEST.y()).deviation(), 2);

    assertThat(error(TRAIN, TEST)).isLessThan(0.15 * variance);
  }

  @Test
  void moreRowsDoNoHarm() {
    assertThat(error(Synthetic.curved(2000, 4, 3), TEST)).isLessThan(1.05 * error(TRAIN, TEST));
  }

  @Test
  void theSameSeedGivesTheSameMachine() {
    Dataset test = TEST.dataset();

    assertThat(test.outputs(learner.fit(TRAIN.dataset(), 5)))
        .isEqualTo(test.outputs(learner.fit(TRAIN.dataset(), 5)));
  }

  @Test
  void tinyFeaturesAndHugeLabelsCostNoAccuracy() {
    assertThat(error(TRAIN.inOtherUnits(1e-9, 1e9), TEST.inOtherUnits(1e-9, 1e9)))
        .isCloseTo(error(TRAIN, TEST), withinPercentage(10));
  }

  @Test
  void aConstantLabelIsPredicted() {
    Dataset data = Synthetic.of(40, 3, 1, (x, noise) -> 0.1).dataset();

    assertThat(learner.fit(data, 1).predict(new double[3])).isCloseTo(0.1, withinPercentage(1e-9));
  }

  @Test
  void degenerateDataGivesFiniteOutputsForEverySeed() {
    for (long seed = 0; seed < 3; seed++) {
      Synthetic odd = Synthetic.curved(200, 6, seed);
      for (double[] x : odd.x()) {
        x[3] = 7;
        x[4] = 2 * x[0];
        x[5] = x == odd.x()[17] ? 1 : 0;
      }
      Synthetic blank = Synthetic.curved(30, 3, seed).inOtherUnits(0, 0);
      for (Synthetic data :
          List.of(odd, blank, Synthetic.curved(30, 90, seed), Synthetic.curved(10, 3, seed))) {
        double[] outputs = data.dataset().outputs(learner.fit(data.dataset(), seed));

        assertThat(Arrays.stream(outputs)).allMatch(output -> Math.abs(output) < 10);
      }
    }
  }

  @Test
  void fewRowsInForwardFoldsAreEnough() {
    Dataset data = Synthetic.curved(30, 3, 1).dataset();
    long[] times = LongStream.range(0, 30).map(row -> row * 7 % 30).toArray();
    CrossFit fits = learner.crossFit(data.foldedBy(ForwardFolds.of(times, 1).orElseThrow()), 1);

    for (Machine machine : List.of(fits.whole(), fits.forFold(0), fits.forFold(2))) {
      assertThat(Arrays.stream(data.outputs(machine))).allMatch(output -> Math.abs(output) < 10);
    }
  }

  /** There are enough rows for every learner that can to tune once for all folds. */
  @Test
  void heldOutRowsShowNoSkillOnNoise() {
    Dataset data = Synthetic.of(600, 4, 1, (x, noise) -> noise.nextGaussian()).dataset();
    CrossFit fits = learner.crossFit(data, 1);

    double error = 0;
    for (int fold = 0; fold < data.folds().count(); fold++) {
      error += data.split(fold).test().squaredError(fits.forFold(fold)) / data.rows();
    }

    assertThat(error).isGreaterThan(0.99 * Math.pow(Moments.of(data.labels()).deviation(), 2));
  }

  @Test
  void whatIsTunedOnSomeRowsServesOthers() {
    CrossFit fits = learner.crossFit(Synthetic.curved(400, 4, 3).dataset(), 1);

    Machine machine = fits.like(TRAIN.dataset(), 1);

    assertThat(TEST.dataset().squaredError(machine) / TEST.y().length)
        .isLessThan(1.3 * error(TRAIN, TEST));
  }

  @Test
  void anInterruptEndsTheFit() {
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> learner.fit(TRAIN.dataset(), 1))
          .isInstanceOf(CancellationException.class);
    } finally {
      Thread.interrupted();
    }
  }

  private double error(Synthetic train, Synthetic test) {
    return test.dataset().squaredError(learner.fit(train.dataset(), 1)) / test.y().length;
  }
}
