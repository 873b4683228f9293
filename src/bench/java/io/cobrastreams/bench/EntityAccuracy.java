package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The error of a pipeline with many entities, against one with few. All settings are defaults. */
final class EntityAccuracy {
  private static final int FEW = 100;
  private static final int HISTORY = 3 * Profiles.WEEK;

  /** Each hour so many of the other meters are drawn. All would add time, and little precision. */
  private static final int OTHERS = 1000;

  private record Forecast(int meter, int hour, double value) {}

  private EntityAccuracy() {}

  static void run(Workbench bench, Results results) throws Exception {
    int many = bench.size("entities", 10_000);
    int hours = bench.size("test-hours", 72);
    Checks.require(many > FEW, "entities must be over " + FEW + ", but is " + many);
    try (Broker broker = new Broker(bench)) {
      Series few = rmse(forecasts(broker, FEW, hours), any -> true, Forecast::value);
      System.err.println("RMSE with " + FEW + " entities: " + few.spread());
      List<Forecast> all = forecasts(broker, many, hours);
      Predicate<Forecast> shared = forecast -> forecast.meter < FEW;
      String work = String.format(Locale.ROOT, "Error with %,d hourly entities, ", many);
      // These have the same labels in both pipelines, so the noise cancels.
      Series same = rmse(all, shared, Forecast::value);
      Series others = rmse(all, shared.negate(), Forecast::value);
      Series lastWeek =
          rmse(all, shared.negate(), each -> Profiles.load(each.meter, each.hour - Profiles.WEEK));
      Target close = Target.atMost(1.05);
      results.ratio(work + "on the same 100", "100 entities", same, few, "RMSE", close);
      results.ratio(work + "on the others", "100 entities", others, few, "RMSE", close);
      results.ratio(
          work + "on the others",
          "The same slot last week",
          others,
          lastWeek,
          "RMSE",
          Target.atMost(1));
    }
  }

  private static List<Forecast> forecasts(Broker broker, int meters, int hours) throws Exception {
    try (Forecaster pipeline = new Forecaster(broker)) {
      pipeline.train();
      Instance scorer = pipeline.score();
      pipeline.sendHours(meters, 0, HISTORY);
      String version = Long.toString(pipeline.awaitModel().entry().version());
      // The labels go ahead of their records. No fit may see them, and the delay hides them.
      pipeline.train(Forecaster.NO_REFITS);
      pipeline.sendHours(meters, HISTORY, HISTORY + hours);
      pipeline.awaitLabels(scorer);
      pipeline.stopTraining();
      pipeline.requireNoRefit();

      List<Forecast> forecasts = new ArrayList<>();
      SplittableRandom random = new SplittableRandom(1);
      try (Lane lane = pipeline.lane(scorer, () -> Profiles.record(0, HISTORY))) {
        for (int hour = HISTORY; hour < HISTORY + hours; hour++) {
          IntStream others = meters > FEW ? random.ints(OTHERS, FEW, meters) : IntStream.empty();
          int[] asked = IntStream.concat(IntStream.range(0, FEW), others.distinct()).toArray();
          List<Prediction> predictions = Profiles.predict(lane, asked, hour);
          for (int i = 0; i < asked.length; i++) {
            Prediction prediction = predictions.get(i);
            Checks.require(prediction.model().equals(version), "An earlier model has answered.");
            forecasts.add(new Forecast(asked[i], hour, prediction.value()));
          }
        }
      }
      Forecaster.requireRouted(pipeline.cluster(), forecasts.size());
      return forecasts;
    }
  }

  private static Series rmse(
      List<Forecast> all, Predicate<Forecast> counts, ToDoubleFunction<Forecast> value) {
    return new Series(
        Math.sqrt(
            all.stream()
                .filter(counts)
                .mapToDouble(
                    each -> value.applyAsDouble(each) - Profiles.load(each.meter, each.hour))
                .map(error -> error * error)
                .average()
                .orElseThrow()));
  }
}
