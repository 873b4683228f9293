package io.cobrastreams.bench;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Hourly loads of numbered meters, with a daily rhythm and six more features. */
final class Meters {
  private static final Instant START = Instant.parse("2024-01-01T00:00:00Z");
  private static final List<String> WEATHER = List.of("a", "b", "c", "d", "e", "f");

  private final SplittableRandom random = new SplittableRandom(1);
  private final Row.Builder builder = Row.builder();

  static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("load").time("at").entity("meter");
  }

  Row row(int meter, int hour) {
    builder.text("at", START.plus(Duration.ofHours(hour)).toString()).text("meter", "m" + meter);
    double load = (1 + meter % 7) * (2 + Math.sin(2 * Math.PI * hour / 24));
    for (String feature : WEATHER) {
      double value = Math.rint(1e4 * random.nextDouble()) / 1e4;
      builder.number(feature, value);
      load += value * value;
    }
    return builder.number("load", load + 0.2 * random.nextGaussian()).build();
  }

  /** Returns a row of any one of the first meters. */
  Row any(int meters, int hour) {
    return row(random.nextInt(meters), hour);
  }

  List<Row> rows(int meters, int hours) {
    return IntStream.range(0, meters * hours).mapToObj(i -> row(i % meters, i / meters)).toList();
  }

  /** Returns a model that holds these meters' labels up to an hour, in place of its own. */
  CobraModel holding(CobraModel model, int meters, int hours) {
    TimeSpec timeline = model.timeline().orElseThrow();
    History history = new History(timeline, 0);
    for (int i = 0; i < meters * hours; i++) {
      history.put(timeline.observe(row(i % meters, i / meters)));
    }
    return model.withStoredHistory(HistorySnapshot.of(history.observations()::forEach).detached());
  }
}
