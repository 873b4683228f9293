package io.cobrastreams.streams;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Generated rows in which y = slope * a + b + noise. A row depends on its number alone. */
public record World(double slope) {
  public static final World USUAL = new World(3);
  public static final World CHANGED = new World(-3);

  /** Settings that fit in a moment. */
  public static final TrainingSettings QUICK = settings("ridge", "lasso");

  static TrainingSettings settings(String... machines) {
    return TrainingSettings.forLabel("y").machines(List.of(machines)).build();
  }

  Row row(int number) {
    SplittableRandom random = new SplittableRandom(number);
    double a = random.nextDouble(-1, 1);
    double b = random.nextDouble(-1, 1);
    return Row.builder()
        .number("a", a)
        .number("b", b)
        .text("shop", List.of("north", "south", "east").get(random.nextInt(3)))
        .number("y", slope * a + b + random.nextDouble(-0.2, 0.2))
        .build();
  }

  public List<Row> rows(int from, int to) {
    return IntStream.range(from, to).mapToObj(this::row).toList();
  }

  CobraModel model() {
    return new Trainer(QUICK).train(rows(0, 100));
  }

  /** Returns a model that a puppet machine makes at least this large. */
  CobraModel modelWithPuppet(int bytes) {
    System.setProperty(PuppetMachine.BALLAST, Integer.toString(bytes));
    try {
      return new Trainer(
              TrainingSettings.forLabel("y").machines(List.of("ridge", "puppet")).cut(0.5).build())
          .train(rows(0, 100));
    } finally {
      System.clearProperty(PuppetMachine.BALLAST);
    }
  }

  /** Gives each row its place for a key, as {@link Kafka#sendRows} does. */
  static List<Row> keyed(List<Row> rows) {
    return IntStream.range(0, rows.size()).mapToObj(i -> rows.get(i).withKey("" + i)).toList();
  }
}
