package io.cobrastreams.promotion;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.ValidatedModel;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How often the gate is right, over seeded worlds of differing shape, noise and size. */
class GateTrialsTest {
  private static final int TRIALS = 100;
  private static final double RUINED = 2;
  private static final Trainer TRAINER =
      new Trainer(TrainingSettings.forLabel("y").machines(List.of("ridge")).threads(1).build());

  /** What happens after the serving model's fit. */
  enum Sequel {
    MORE_ROWS(true),
    USEFUL_COLUMN(true),
    JUMP_IN_LEVEL(true),
    OTHER_SLOPES(true),
    SHUFFLED_BATCH(false),
    SHUFFLED_SAMPLE(false),
    GOOD_THEN_SHUFFLED(false),
    SHUFFLED_THEN_GOOD(false),
    PLACEHOLDER_LABELS(false);

    private final boolean better;

    Sequel(boolean better) {
      this.better = better;
    }
  }

  @Test
  void atLeast95Of100BetterCandidatesArePromoted() {
    assertThat(wrongVerdicts(true)).hasSizeLessThanOrEqualTo(5);
  }

  @Test
  void atMost2Of100RuinedCandidatesArePromoted() {
    assertThat(wrongVerdicts(false)).hasSizeLessThanOrEqualTo(2);
  }

  /** A trial counts only if fresh rows bear out that its candidate is better, or is ruined. */
  private static List<String> wrongVerdicts(boolean better) {
    List<Sequel> sequels =
        Arrays.stream(Sequel.values()).filter(each -> each.better == better).toList();
    List<GateTrial> trials =
        IntStream.range(0, 3 * TRIALS)
            .mapToObj(seed -> trial(sequels.get(seed % sequels.size()), new SplittableRandom(seed)))
            .filter(trial -> better ? trial.trueRatio() < 1 : trial.trueRatio() > RUINED)
            .limit(TRIALS)
            .toList();
    assertThat(trials).hasSize(TRIALS).extracting(GateTrial::sequel).containsAll(sequels);
    List<String> wrong =
        trials.stream()
            .filter(trial -> trial.verdict().promoted() != better)
            .map(GateTrial::toString)
            .toList();
    System.out.printf(
        "Wrong verdicts on %s candidates: %d%n", better ? "better" : "ruined", wrong.size());
    return wrong;
  }

  /** The ratio is of the candidate's squared error to the serving model's, on fresh rows. */
  private record GateTrial(Sequel sequel, Verdict verdict, double trueRatio) {}

  private static GateTrial trial(Sequel sequel, SplittableRandom random) {
    Source source =
        new Source(random, random.doubles(3, 1, 3).toArray(), random.nextDouble(0.1, 1.5));
    List<Row> old = source.rows(random.nextInt(100, 300), 0, 1, false);
    int count = random.nextInt(60, 200);
    List<Row> shuffled = shuffled(source, count);
    Supplier<List<Row>> world =
        switch (sequel) {
          case USEFUL_COLUMN -> () -> source.rows(count, 0, 1, true);
          case JUMP_IN_LEVEL -> () -> source.rows(count, 20, 1, false);
          case OTHER_SLOPES -> () -> source.rows(count, 0, -1, false);
          default -> () -> source.rows(count, 0, 1, false);
        };
    List<List<Row>> batches =
        switch (sequel) {
          case SHUFFLED_SAMPLE -> List.of(shuffled);
          case SHUFFLED_BATCH -> List.of(old, shuffled);
          case GOOD_THEN_SHUFFLED -> List.of(old, world.get(), shuffled);
          case SHUFFLED_THEN_GOOD -> List.of(old, shuffled, shuffled(source, count), world.get());
          case PLACEHOLDER_LABELS ->
              List.of(old, relabelled(source.rows(count, 0, 1, false), i -> 0));
          default -> List.of(old, world.get());
        };
    List<Row> sample = batches.stream().flatMap(List::stream).toList();
    Served serving =
        new Served(1, TRAINER.train(old), sequel == Sequel.SHUFFLED_SAMPLE ? -1 : old.size() - 1);
    ValidatedModel candidate = TRAINER.validate(sample, Progress.SILENT);
    List<Row> fresh = Stream.generate(world).limit(4).flatMap(List::stream).toList();
    return new GateTrial(
        sequel,
        GateTest.judge(serving, candidate, sample),
        error(candidate.model(), fresh) / error(serving.model(), fresh));
  }

  private static double error(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToDouble(row -> Math.pow(model.predict(row).value() - row.number(0), 2))
        .sum();
  }

  private static List<Row> shuffled(Source source, int count) {
    List<Row> others = source.rows(count, 0, 1, false);
    return relabelled(source.rows(count, 0, 1, false), i -> others.get(i).number(0));
  }

  private static List<Row> relabelled(List<Row> rows, IntToDoubleFunction labels) {
    return IntStream.range(0, rows.size())
        .mapToObj(
            i ->
                Row.of(
                    Map.of(
                        "y",
                        labels.applyAsDouble(i),
                        "a",
                        rows.get(i).number(1),
                        "b",
                        rows.get(i).number(2))))
        .toList();
  }

  /** The label depends on a and b, and on a c that rows show only when asked. */
  private record Source(SplittableRandom random, double[] slopes, double noise) {
    List<Row> rows(int count, double level, double sign, boolean showsC) {
      return Stream.generate(() -> row(level, sign, showsC)).limit(count).toList();
    }

    private Row row(double level, double sign, boolean showsC) {
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      double c = random.nextGaussian();
      double y =
          level
              + sign * slopes[0] * a
              + slopes[1] * b
              + slopes[2] * c / 2
              + noise * random.nextGaussian();
      Row.Builder row = Row.builder().number("y", y).number("a", a).number("b", b);
      return (showsC ? row.number("c", c) : row).build();
    }
  }
}
