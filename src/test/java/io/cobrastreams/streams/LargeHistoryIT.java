package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Histories that are many times the sample, on the real broker. */
class LargeHistoryIT {
  private static final int WEEK = 168;
  private static final int HOURS = 3 * WEEK;
  private static final int FEW = 12;
  private static final int MANY = 200;

  @TempDir private Path folder;

  /** The sample holds just the few meters' rows. Of the many's it would hold only 30 hours. */
  @Test
  void manyMetersArePredictedAsWellAsAFewAndEachScorerHoldsAShare() throws Exception {
    Cluster cluster = TestBroker.cluster();
    TrainingSettings settings =
        Readings.settings().machines(List.of("ridge", "same-slot-week")).build();
    List<Row> history = meters(MANY, 0, HOURS);
    List<Row> next = meters(MANY, HOURS, HOURS + 1);
    Kafka.sendRows(cluster, cluster.topics().training(), history);

    try (Pipeline first = pipeline(cluster, "first", FEW * HOURS);
        Pipeline second = pipeline(cluster, "second", FEW * HOURS)) {
      first.addTraining(settings);
      first.addScoring();
      first.start();
      second.addScoring();
      second.start();
      CobraModel model = awaitFitOf(first, history.size());
      Kafka.awaitServing(second, Long.parseLong(model.version()));
      eventually()
          .untilAsserted(
              () -> {
                assertThat(labels(first) + labels(second)).isEqualTo(history.size());
                assertThat((double) labels(first) / history.size()).isCloseTo(0.5, within(0.15));
              });
      List<Row> records = new ArrayList<>(next);
      records.add(Row.of(Map.of("meter", "m1", "at", "soon")));
      Kafka.sendRows(cluster, cluster.topics().features(), records);

      CobraModel offline = model.knowing(history);
      List<String> expected = next.stream().map(row -> json(offline.predict(row))).toList();
      assertThat(
              Kafka.await(cluster, cluster.topics().predictions(), MANY).stream()
                  .sorted(Comparator.comparing(Kafka::number))
                  .map(record -> new String(record.value(), UTF_8)))
          .containsExactlyElementsOf(expected);
      assertTheBadRecordIsNamedAsItWasSent(cluster);
      assertEveryOtherRoadGives(expected, next, cluster);
      assertAsGoodAsOnAFewMeters(model, settings);
    }
  }

  @Test
  void aFastSeriesGetsAModelThoughItsDelayOutlastsTheSample() {
    Cluster cluster = TestBroker.cluster();
    Random random = new Random(1);
    List<Row> threeHours =
        IntStream.range(0, 3 * 3600 * 3)
            .mapToObj(
                place -> {
                  double heat = random.nextDouble(10);
                  return Row.of(
                      Map.of(
                          "at",
                          Readings.START.plusMillis(333L * place),
                          "heat",
                          heat,
                          "load",
                          2 * heat + random.nextGaussian()));
                })
            .toList();
    Kafka.sendRows(cluster, cluster.topics().training(), threeHours);

    try (Pipeline pipeline = pipeline(cluster, "only", 2000)) {
      pipeline.addTraining(
          TrainingSettings.forLabel("load")
              .time("at")
              .labelDelay(Duration.ofHours(1))
              .machines(List.of("ridge"))
              .build());
      pipeline.start();

      assertThat(awaitFitOf(pipeline, threeHours.size()).report().error()).isBetween(0.8, 1.3);
    }
  }

  @Test
  void aBacklogWaitsForTheHistoryWhileAFitSettlesThatTheDayComesFirst() {
    Cluster cluster = TestBroker.cluster();
    List<Row> rows = new ArrayList<>();
    for (int place = 0; place < 61 * 100; place++) {
      LocalDate day = LocalDate.of(2024, 1, 1).plusDays(place / 100);
      rows.add(
          Row.of(
              Map.of(
                  "at",
                  day.format(DateTimeFormatter.ofPattern("dd/MM/yyyy")),
                  "meter",
                  "m" + place % 100,
                  "load",
                  place % 100 + gaussian(place, 0))));
    }
    Kafka.sendRows(cluster, cluster.topics().training(), rows.subList(0, 6000));
    Kafka.sendRows(cluster, cluster.topics().features(), rows.subList(6000, 6100));

    try (Pipeline pipeline = pipeline(cluster, "only", 1000)) {
      pipeline.addTraining(Readings.settings().build());
      pipeline.addScoring();
      pipeline.start();

      assertThat(Kafka.await(cluster, cluster.topics().predictions(), 100))
          .extracting(record -> new String(record.value(), UTF_8))
          .noneMatch(prediction -> prediction.contains("no label of"));
    }
  }

  private static void assertTheBadRecordIsNamedAsItWasSent(Cluster cluster) {
    ConsumerRecord<byte[], byte[]> letter =
        Kafka.await(cluster, cluster.topics().deadLetters(), 1).get(0);
    assertThat(Kafka.number(letter)).isEqualTo(MANY);
    assertThat(
            Stream.of("topic", "partition", "offset")
                .map(name -> Kafka.header(letter.headers(), "__streams.errors." + name)))
        .containsExactly(cluster.topics().features(), "0", Integer.toString(MANY / 4));
  }

  /** One instance asks the scorers for labels, as HTTP does, and one copies them all. */
  private void assertEveryOtherRoadGives(List<String> expected, List<Row> rows, Cluster cluster) {
    try (Pipeline asking = pipeline(cluster, "asking", 100);
        ServingModel copying = ServingModel.follow(cluster)) {
      asking.start();
      CobraModel model = asking.serving().orElseThrow();
      CobraModel prepared = model.scoredBy(model.scorer().preparedFor(() -> rows));

      assertThat(asking.historySize().orElseThrow().entities()).isLessThan(MANY / 4);
      assertThat(rows.stream().map(row -> json(prepared.predict(row))))
          .containsExactlyElementsOf(expected);
      assertThat(rows.stream().limit(10).map(row -> json(model.predict(row))))
          .containsExactlyElementsOf(expected.subList(0, 10));
      assertThat(rows.stream().map(row -> json(copying.get().predict(row))))
          .containsExactlyElementsOf(expected);
    }
  }

  private static void assertAsGoodAsOnAFewMeters(CobraModel ofMany, TrainingSettings settings) {
    CobraModel ofFew = new Trainer(settings).train(meters(FEW, 0, HOURS));
    List<Row> sampled = meters(MANY, 0, HOURS + WEEK);
    List<Row> week = meters(FEW, HOURS, HOURS + WEEK);
    CobraModel many = ofMany.knowing(sampled).frozen();
    CobraModel few = ofFew.knowing(meters(FEW, 0, HOURS + WEEK)).frozen();

    assertThat(rmse(week, row -> many.predict(row).value()))
        .isLessThan(1.05 * rmse(week, row -> few.predict(row).value()))
        .isLessThan(rmse(week, row -> many.predict(row).output(1)));
  }

  private static CobraModel awaitFitOf(Pipeline pipeline, long labels) {
    eventually()
        .failFast(() -> pipeline.termination().getNow(null))
        .untilAsserted(
            () ->
                assertThat(
                        pipeline
                            .serving()
                            .flatMap(CobraModel::historySpec)
                            .map(spec -> spec.extent().labels()))
                    .hasValue(labels));
    return pipeline.serving().orElseThrow();
  }

  private static long labels(Pipeline pipeline) {
    return pipeline.historySize().orElseThrow().labels();
  }

  private Pipeline pipeline(Cluster cluster, String name, int sampleSize) {
    StreamSettings settings =
        StreamSettings.builder()
            .sampleSize(sampleSize)
            .fitInterval(Duration.ofSeconds(5))
            .stateDir(folder.resolve(name))
            .build();
    return new Pipeline(cluster, settings, PipelineListener.NONE);
  }

  /** Each meter has a level, a day and a week of its own. */
  private static List<Row> meters(int count, int from, int until) {
    List<Row> rows = new ArrayList<>();
    for (int hour = from; hour < until; hour++) {
      for (int meter = 0; meter < count; meter++) {
        double load =
            50
                + 10 * gaussian(meter, 0)
                + 8 * gaussian(meter, 1 + hour % 24)
                + 8 * gaussian(meter, 25 + hour / 24 % 7)
                + gaussian(meter, 100 + hour);
        rows.add(Readings.row(meter, hour, load));
      }
    }
    return rows;
  }

  private static double gaussian(int meter, int part) {
    return new SplittableRandom(10_000L * meter + part).nextGaussian();
  }

  private static double rmse(List<Row> rows, ToDoubleFunction<Row> prediction) {
    return Math.sqrt(
        rows.stream()
            .mapToDouble(
                row -> Math.pow(prediction.applyAsDouble(row) - row.number(row.indexOf("load")), 2))
            .average()
            .orElseThrow());
  }

  private static String json(Prediction prediction) {
    return new String(PredictionEncoder.json().encode(prediction), UTF_8);
  }
}
