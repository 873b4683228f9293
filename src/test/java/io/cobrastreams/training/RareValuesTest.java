package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What four training rows had is what every record has now, and it says nothing of the label. */
class RareValuesTest {
  private static final int RARE_ROWS = 4;

  private final Random random = new Random(1);

  enum Rarity {
    LEVEL,
    NEW_FIELD,
    AMOUNT,
    GAP
  }

  @ParameterizedTest
  @EnumSource
  void theRecordsArePredictedFromAllRowsAndNotFromThoseFew(Rarity rarity) {
    List<Row> training =
        IntStream.range(0, 1500).mapToObj(i -> house(rarity, i < RARE_ROWS)).toList();
    List<Row> records = IntStream.range(0, 500).mapToObj(i -> house(rarity, true)).toList();

    CobraModel model = Tables.fit(training, "ridge", "boosting", "kernel");

    assertThat(Tables.error(model, records)).as("beside a noise of 1").isLessThan(2);
    assertThat(Tables.coverage(model, records)).isGreaterThan(0.75);
  }

  private Row house(Rarity rarity, boolean rare) {
    double area = 3 + 15 * random.nextDouble();
    boolean north = random.nextBoolean();
    Row.Builder row = Row.builder().number("area", area).text("side", north ? "north" : "south");
    row.number("y", area * (north ? 3.4 : 2.6) + random.nextGaussian());
    return (switch (rarity) {
          case LEVEL -> row.text("agent", rare ? "new" : "old");
          case NEW_FIELD -> rare ? row.text("id", "h" + random.nextInt()) : row;
          case AMOUNT -> row.number("fee", rare ? 100 : 0);
          case GAP -> rare ? row : row.number("floor", random.nextInt(9));
        })
        .build();
  }
}
