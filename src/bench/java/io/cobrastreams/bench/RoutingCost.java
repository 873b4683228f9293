package io.cobrastreams.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.bench.Lane.Arrival;
import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.catalog.PublishedModel.Origin;
import io.cobrastreams.history.EntitySample;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.history.HistoryFollower;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * What the repartition costs in latency. A trainer's model is set against itself as a file, which
 * holds all its labels and so is scored in place.
 */
final class RoutingCost {
  private static final int METERS = 10_000;
  private static final int HOURS = 30;
  private static final int PER_SECOND = 1000;
  private static final String IN_PLACE = "The same model, scored in place";
  private static final Target REPORTED = Target.timesFaster(0);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String REQUEST =
      """
      {"inputs": [{"name": "at", "shape": [1], "datatype": "BYTES", "data": ["%s"]},
                  {"name": "meter", "shape": [1], "datatype": "BYTES", "data": ["%s"]}]}
      """;

  private RoutingCost() {}

  static void run(Workbench bench, Results results) throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    Supplier<byte[]> records = () -> Profiles.record(random.nextInt(METERS), HOURS);
    try (Broker broker = new Broker(bench);
        Forecaster pipeline = new Forecaster(broker)) {
      pipeline.sendHours(METERS, 0, HOURS);
      // Both sides have this model, so a small one saves time and takes nothing from the gap.
      pipeline.train("--sample-size=10000");
      CobraModel model = pipeline.awaitModel().model();
      pipeline.stopTraining();
      Cluster alone = broker.newCluster();
      Lane.publish(alone, HistoryFollower.withHistory(pipeline.cluster(), model, Origin.TRAINER));
      Instance scorer = pipeline.score();
      try (Instance local = broker.instance(alone, "scoring", 1, "-Xmx512m");
          Lane routed = pipeline.lane(scorer, records);
          Lane inPlace = new Lane(alone, local.process(), records)) {
        pipeline.awaitLabels(scorer);
        // Every instance has the sampled entities in its heap, and asks only for the others.
        EntitySample sample = model.historySpec().orElseThrow().features().sample();
        int[] asked =
            IntStream.range(0, METERS)
                .filter(meter -> !sample.contains(Profiles.name(meter)))
                .limit(bench.size("requests", 100))
                .toArray();
        Checks.require(asked.length > 0, "The model has sampled every entity.");
        double[] expected = values(Profiles.predict(inPlace, asked, HOURS));
        requireSame(expected, values(Profiles.predict(routed, asked, HOURS)));
        Forecaster.requireRouted(pipeline.cluster(), asked.length);

        streamed(bench, results, routed, inPlace);
        List<Callable<Double>> requests =
            List.of(
                () -> requestMillis(scorer, pipeline.cluster(), asked, expected),
                () -> requestMillis(local, alone, asked, expected));
        Series.inTurns(1, requests); // to warm up
        List<Series> times = Series.inTurns(bench.rounds(), requests);
        String work = "Median HTTP request for an entity that the instance has to ask for";
        results.ratio(work, IN_PLACE, times.get(0), times.get(1), "ms", REPORTED);
      }
    }
  }

  private static void streamed(Workbench bench, Results results, Lane routed, Lane inPlace)
      throws Exception {
    int count = bench.size(4 * PER_SECOND);
    List<List<Double>> medians = List.of(new ArrayList<>(), new ArrayList<>());
    List<Callable<Double>> turns = new ArrayList<>();
    for (Lane lane : List.of(routed, inPlace)) {
      lane.rate(bench.size("records", 200_000));
      lane.pace(count, PER_SECOND, () -> {});
      List<Double> own = medians.get(turns.size());
      turns.add(
          () -> {
            List<Arrival> arrivals = lane.pace(count, PER_SECOND, () -> {});
            own.add(
                new Series(arrivals.stream().mapToDouble(a -> a.nanos() / 1e6).toArray()).median());
            return Latency.p99(arrivals);
          });
    }
    List<Series> p99 = Series.inTurns(bench.rounds(), turns);
    List<Series> median =
        medians.stream()
            .map(own -> new Series(own.stream().mapToDouble(d -> d).toArray()))
            .toList();
    String work = " latency at 1,000 records/s, routed by entity";
    results.ratio("Median" + work, IN_PLACE, median.get(0), median.get(1), "ms", REPORTED);
    results.ratio("p99" + work, IN_PLACE, p99.get(0), p99.get(1), "ms", REPORTED);
  }

  private static double requestMillis(
      Instance scorer, Cluster cluster, int[] meters, double[] expected) throws Exception {
    double[] millis = new double[meters.length];
    double[] values = new double[meters.length];
    for (int i = 0; i < meters.length; i++) {
      String request = REQUEST.formatted(Profiles.time(HOURS), Profiles.name(meters[i]));
      long start = System.nanoTime();
      String answer = scorer.post("/v2/models/" + cluster.name() + "/infer", request);
      millis[i] = (System.nanoTime() - start) / 1e6;
      JsonNode prediction = JSON.readTree(answer).at("/outputs/0/data/0");
      values[i] = prediction.asDouble(Double.NaN);
    }
    requireSame(expected, values);
    return new Series(millis).median();
  }

  private static double[] values(List<Prediction> predictions) {
    return predictions.stream().mapToDouble(Prediction::value).toArray();
  }

  private static void requireSame(double[] expected, double[] values) {
    for (int i = 0; i < expected.length; i++) {
      Checks.require(
          Checks.close(expected[i], values[i]),
          "A prediction is " + values[i] + ", but " + expected[i] + " in place.");
    }
  }
}
