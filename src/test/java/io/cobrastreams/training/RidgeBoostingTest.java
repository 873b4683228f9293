package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RidgeBoostingTest {
  @Test
  void itFollowsASlopeBeyondItsRowsAndAStepWithinThemAfterBeingStored() {
    Random random = new Random(1);
    List<Row> rows =
        Stream.generate(() -> row(random.nextDouble(), random.nextDouble())).limit(400).toList();
    var settings = TrainingSettings.forLabel("y").machines(List.of("ridge-boosting")).build();

    CobraModel fitted = new Trainer(settings).train(rows);
    CobraModel stored = CobraModel.fromBytes(fitted.toBytes());

    assertThat(stored.predict(row(1.3, 0.1)).output(0)).isCloseTo(13, within(0.3));
    assertThat(stored.predict(row(0.5, 0.5)).output(0)).isCloseTo(7, within(0.3));
    assertThat(stored.predict(row(0.5, 0.5)).value())
        .isEqualTo(fitted.predict(row(0.5, 0.5)).value());
  }

  private static Row row(double slope, double step) {
    return Row.of(
        Map.of("a", slope, "b", step, "y", 10 * slope + (step > 0.3 && step < 0.7 ? 2 : 0)));
  }
}
