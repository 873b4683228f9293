package io.cobrastreams.evaluation.classes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Classes;
import io.cobrastreams.model.Classification;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClassScoreTest {
  private static final Classes CLASSES = new Classes(List.of("no", "yes"));

  @Test
  void theFiguresAreThoseWorkedOutByHandWithTiesCountingHalf() {
    ClassScore score =
        ClassScore.of(
            List.of(
                row(0.9, "yes"), row(0.6, "YES"), row(0.6, "no"), row(0.3, "no"), row(0.1, "no")));

    assertThat(score.logLoss())
        .isCloseTo(-Math.log(0.9 * 0.6 * 0.4 * 0.7 * 0.9) / 5, within(1e-12));
    assertThat(score.accuracy()).isEqualTo(0.8);
    assertThat(score.baseAccuracy()).isEqualTo(0.6);
    assertThat(score.auc()).isCloseTo(5.5 / 6, within(1e-12));
    assertThat(score.averagePrecision()).isCloseTo((1 + 2.0 / 3) / 2, within(1e-12));
    assertThat(score.baseRate()).isEqualTo(0.4);
    assertThat(score.calibrationError()).isCloseTo((0.1 + 0.2 + 0.3 + 0.1) / 5, within(1e-12));
    assertThat(score.coverage()).isEqualTo(1);
    assertThat(score.candidates()).isEqualTo(1.4);
  }

  @Test
  void aClassThatTheModelLacksCostsMuchButNotEverythingAndOneClassCannotBeRanked() {
    ClassScore score = ClassScore.of(List.of(row(0.5, "maybe")));

    assertThat(score.logLoss()).isBetween(20.0, 21.0);
    assertThat(score.coverage()).isZero();
    assertThat(score.auc()).isNaN();
  }

  private static JudgedClass row(double yes, String truth) {
    return new JudgedClass(
        new Classification("y", CLASSES, new double[] {1 - yes, yes}, 0.35), truth);
  }
}
