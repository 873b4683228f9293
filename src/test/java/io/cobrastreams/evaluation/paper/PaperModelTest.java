package io.cobrastreams.evaluation.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaperModelTest {
  // Worked out apart from this code, from the printed formulas at Xj = 0.9·sin(j) and a draw of
  // 0.3.
  @ParameterizedTest
  @CsvSource({
    "1, 1.0853884446760387",
    "2, 0.7515649497168981",
    "3, -1.9656525275979702",
    "4, 5.177402257997556",
    "5, 2.272062852894106",
    "6, 4",
    "7, -0.31318009513441036",
    "8, 1",
    "9, -4.186429576366406",
    "10, -4.186429576366406",
    "11, 305.47283479014266",
    "12, -4.186429576366406"
  })
  void labelsFollowThePrintedFormulas(int model, double label) {
    assertThat(PaperModel.numbered(model).label(j -> 0.9 * Math.sin(j), 0.3))
        .isCloseTo(label, within(1e-9));
  }

  @Test
  void uniformFeaturesAreIndependentWithAVarianceOfOneThird() {
    List<Row> rows = PaperModel.M12.rows(Design.UNIFORM, 20_000, 1);

    assertThat(meanProduct(rows, 3, 3)).isCloseTo(1 / 3.0, within(0.01));
    assertThat(meanProduct(rows, 3, 4)).isCloseTo(0, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 1", "9, 9, 1", "0, 1, 0.5", "4, 6, 0.25", "6, 9, 0.125"})
  void correlationHalvesWithEachStepBetweenFeatures(int one, int other, double covariance) {
    List<Row> rows = PaperModel.M12.rows(Design.CORRELATED, 20_000, 1);

    assertThat(meanProduct(rows, one, other)).isCloseTo(covariance, within(0.03));
  }

  @Test
  void theSeedAloneDecidesTheRows() {
    String rows = PaperModel.M5.rows(Design.UNIFORM, 3, 7).toString();

    assertThat(PaperModel.M5.rows(Design.UNIFORM, 3, 7)).hasToString(rows);
    assertThat(PaperModel.M5.rows(Design.UNIFORM, 3, 8).toString()).isNotEqualTo(rows);
  }

  private static double meanProduct(List<Row> rows, int one, int other) {
    return rows.stream().mapToDouble(r -> r.number(one) * r.number(other)).average().orElseThrow();
  }
}
