package io.cobrastreams.topology.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Instant;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * How often the trainer's gate is right while labels flow, at 40 a second.
 *
 * <p>Of two real fits, one has learned an effect of a column that has none. A candidate is 20%
 * better if that makes its expected squared error 0.8 times the champion's, and twice as bad if 2
 * times. Every seed counts, and further rows must bear the ratio out on average. The gate gives a
 * candidate no share of the keys, so a bad one must never serve at all. Its validation would pass
 * it, since its own rows have that effect too.
 */
@Tag("slow")
class GateOnNewLabelsTrialsTest {
  /** A hundred with time take minutes, so a build runs the first few. */
  private static final int TRIALS = Integer.getInteger("cobra.gate.trials", 20);

  private static final int FITTED = 800;
  private static final int FLOWING = 440;
  private static final int FURTHER = 160;

  private record Outcome(boolean served, boolean decidedOnNewLabels, double trueRatio) {}

  @ParameterizedTest(name = "with time: {0}")
  @ValueSource(booleans = {false, true})
  void aCandidateThatIs20PercentBetterIsPromotedAtLeast95TimesIn100(boolean timed) {
    assertThat(timesServed(timed, 0.8)).isGreaterThanOrEqualTo((long) Math.ceil(0.95 * TRIALS));
  }

  @ParameterizedTest(name = "with time: {0}")
  @ValueSource(booleans = {false, true})
  void aCandidateThatIsTwiceAsBadNeverServes(boolean timed) {
    assertThat(timesServed(timed, 2)).isZero();
  }

  private static long timesServed(boolean timed, double ratio) {
    List<Outcome> outcomes =
        IntStream.range(0, TRIALS).mapToObj(seed -> trial(new Source(seed, timed), ratio)).toList();
    DoubleSummaryStatistics ratios =
        outcomes.stream().mapToDouble(Outcome::trueRatio).summaryStatistics();
    long served = outcomes.stream().filter(Outcome::served).count();
    System.out.printf(
        "Time %s, loss ratio %.2f (%.2f to %.2f): served %d times in %d.%n",
        timed, ratios.getAverage(), ratios.getMin(), ratios.getMax(), served, TRIALS);
    assertThat(ratios.getAverage()).isCloseTo(ratio, withinPercentage(10));
    assertThat(outcomes).allMatch(Outcome::decidedOnNewLabels);
    return served;
  }

  private static Outcome trial(Source source, double ratio) {
    // A false slope of k times the noise adds k² times its variance to the squared error.
    double wrong = Math.sqrt(Math.max(ratio, 1 / ratio) - 1);
    CobraModel champion =
        new Trainer(source.settings()).train(source.rows(FITTED, ratio < 1 ? wrong : 0));
    FittingTask task = new FittingTask(source.settings(), champion);
    task.fit(source.rows(FITTED, ratio < 1 ? 0 : wrong));
    List<Row> flowing = source.rows(FLOWING, 0);
    boolean served = false;
    int sent = 0;
    do {
      task.tickAfter(flowing.subList(sent, sent + 10));
      sent += 10;
      served |= task.models.incumbent().orElseThrow().version() == 2;
    } while (task.models.catalog().lineup().candidate() == 2);
    List<Row> further = source.rows(FURTHER, 0);
    List<Row> known = Stream.concat(flowing.stream(), further.stream()).toList();
    return new Outcome(
        served,
        task.models.catalog().find(2).orElseThrow().verdict().endsWith("that neither had seen."),
        error(task.models.load(2).model().knowing(known), further)
            / error(champion.knowing(known), further));
  }

  private static double error(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToDouble(row -> Math.pow(model.predict(row).value() - row.number(0), 2))
        .sum();
  }

  /**
   * One world, of its own slopes and noise. With time, each of 16 meters has a level that wanders.
   */
  private static final class Source {
    private static final double MEMORY = 0.9;
    private static final double WANDER = 0.2;

    private final SplittableRandom random;
    private final boolean timed;
    private final double slope;
    private final double noise;
    private final double[] levels = new double[16];
    private int count;

    Source(int seed, boolean timed) {
      random = new SplittableRandom(seed);
      this.timed = timed;
      noise = random.nextDouble(0.3, 1.5);
      slope = noise * random.nextDouble(4, 8);
    }

    TrainingSettings settings() {
      TrainingSettings.Builder settings =
          TrainingSettings.forLabel("y").machines(List.of("ridge")).threads(1);
      return (timed ? settings.time("t").entity("meter") : settings).build();
    }

    List<Row> rows(int size, double wrongBy) {
      // A meter's level is lost in the effect of a, and so is noise to both models.
      double ofLevels = timed ? WANDER * WANDER / (1 - MEMORY * MEMORY) : 0;
      return Stream.generate(() -> row(wrongBy * noise * Math.sqrt(1 + ofLevels)))
          .limit(size)
          .toList();
    }

    private Row row(double ofB) {
      int meter = count % levels.length;
      long hour = count++ / levels.length;
      levels[meter] = timed ? MEMORY * levels[meter] + WANDER * noise * random.nextGaussian() : 0;
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      double y = levels[meter] + slope * a + ofB * b + noise * random.nextGaussian();
      Row.Builder row = Row.builder().number("y", y).number("a", a).number("b", b);
      if (timed) {
        row.text("t", Instant.ofEpochSecond(1_699_999_200L + 3600 * hour).toString())
            .text("meter", "m" + meter);
      }
      return row.build();
    }
  }
}
