package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.json.JsonForecasts;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.monitor.Monitor;
import io.cobrastreams.testing.Horizons;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.forecast.ForecastProcessor;
import io.cobrastreams.topology.forecast.ForecastTopics;
import io.cobrastreams.training.Trainer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForecastTopologyTest {
  private static final int HOURS = Horizons.HOURS;

  private CobraModel serving = Horizons.MODEL;
  private final TopologyTestDriver driver =
      new TopologyTestDriver(
          ForecastTopology.build(
              "t", StreamSettings.builder().quantiles(Horizons.LEVELS).build(), () -> serving));
  private final List<Row> sent = new ArrayList<>();
  private final Map<String, String> topic = new HashMap<>();

  @AfterEach
  void close() {
    driver.close();
  }

  @Test
  void aBackfillCostsOneForecastForEachEntity() {
    for (int hour = HOURS; hour < HOURS + 30; hour++) {
      send("t.training", Readings.hours(hour, hour + 1));
      driver.advanceWallClockTime(Duration.ofMillis(200));
    }

    assertThat(settle()).containsExactlyInAnyOrder("m0", "m1", "m2", "m3");
    assertThat(topic).isEqualTo(expected());
  }

  @Test
  void labelsThatNeverPauseHoldNoForecastBackForLong() {
    for (int hour = HOURS; hour < HOURS + 30; hour++) {
      send("t.training", Readings.hours(hour, hour + 1));
      driver.advanceWallClockTime(Duration.ofMillis(500));
    }

    assertThat(written()).containsExactlyInAnyOrder("m0", "m1", "m2", "m3");
  }

  @Test
  void onlyARowWithinTheHorizonRenewsItsEntity() {
    settle();
    send(
        "t.features",
        List.of(
            Horizons.future(0, HOURS - 5, 2),
            Horizons.future(1, HOURS, 2),
            Horizons.future(2, HOURS + 50, 2)));

    assertThat(settle()).containsExactly("m1");
    assertThat(topic).isEqualTo(expected());
  }

  @Test
  void oneEntitysLateLabelsRenewThoseWhoseCalibrationTheyChange() {
    send(
        "t.training",
        IntStream.range(HOURS, HOURS + 160).mapToObj(hour -> Readings.row(0, hour)).toList());
    settle();
    send(
        "t.training",
        IntStream.range(HOURS, HOURS + 100).mapToObj(hour -> Readings.row(1, hour)).toList());

    assertThat(settle()).containsExactlyInAnyOrder("m0", "m1");
    assertThat(topic).isEqualTo(expected());
  }

  @Test
  void underADefaultLabelAQuietEntityMovesOnWithTheOthers() {
    serving =
        new Trainer(Horizons.settings().defaultLabel(0).build()).train(Readings.hours(0, HOURS));
    settle();
    send("t.training", List.of(Readings.row(0, HOURS + 4)));

    assertThat(settle()).contains("m3");
    assertThat(topic).isEqualTo(expected());
  }

  @Test
  void aNewModelRenewsAllAndAnEntityWithNoLabelsGetsATombstone() {
    settle();
    serving =
        new Trainer(Horizons.settings().build())
            .train(
                Readings.hours(0, HOURS).stream()
                    .filter(row -> !row.text(row.indexOf("meter")).equals("m3"))
                    .toList());

    assertThat(settle()).hasSize(4);
    assertThat(topic).isEqualTo(expected()).containsOnlyKeys("m0", "m1", "m2");
  }

  @Test
  void futureRowsAreBoundedAndThoseOfAnUnknownEntityExpire() {
    send(
        "t.features",
        IntStream.range(0, 2100).mapToObj(hour -> Horizons.future(9, hour, 1)).toList());
    settle();
    assertThat(stored()).isEqualTo(Readings.METERS + 1 + 2000);

    driver.advanceWallClockTime(Duration.ofDays(8));
    assertThat(stored()).isEqualTo(Readings.METERS);
  }

  @ParameterizedTest
  @CsvSource({"100000, 4, 0", "100, 0, 4"})
  void aForecastIsCountedAsRenewedOrIfItsTopicIsTooSmallAsFailed(
      int limit, int renewed, int failed) {
    Monitor monitor = new Monitor();
    Wiring wiring = new Wiring(Topics.named("u"), StreamSettings.builder().build(), monitor);
    TopicRules rules = new TopicRules(limit, true, Long.MAX_VALUE, Long.MAX_VALUE);
    ForecastProcessor.Plan plan =
        new ForecastProcessor.Plan(
            ForecastTopics.of("u", "u.labels"), 1, rules, Duration.ofDays(1), () -> serving);

    try (TopologyTestDriver counted =
        new TopologyTestDriver(ForecastTopology.build(wiring, plan))) {
      IntStream.range(0, 3).forEach(second -> counted.advanceWallClockTime(Duration.ofSeconds(1)));
    }

    assertThat(monitor.registry.get("cobra.forecast.wait").timer().count()).isEqualTo(renewed);
    assertThat(monitor.registry.get("cobra.forecasts.failed").counter().count()).isEqualTo(failed);
  }

  private int stored() {
    try (KeyValueIterator<Object, Object> all = driver.getKeyValueStore("entities").all()) {
      List<Object> entries = new ArrayList<>();
      all.forEachRemaining(entries::add);
      return entries.size();
    }
  }

  private void send(String name, List<Row> rows) {
    driver
        .createInputTopic(name, new StringSerializer(), CobraSerdes.rows().serializer())
        .pipeValueList(rows);
    sent.addAll(rows);
  }

  private List<String> settle() {
    for (int second = 0; second < 3; second++) {
      driver.advanceWallClockTime(Duration.ofSeconds(1));
    }
    return written();
  }

  /** Returns the keys of the new records. */
  private List<String> written() {
    List<KeyValue<String, String>> records =
        driver
            .createOutputTopic("t.forecasts", new StringDeserializer(), new StringDeserializer())
            .readKeyValuesToList();
    records.forEach(record -> topic.compute(record.key, (key, old) -> record.value));
    return records.stream().map(record -> record.key).toList();
  }

  private Map<String, String> expected() {
    return serving.withQuantiles(Horizons.LEVELS).forecast(sent).stream()
        .collect(
            Collectors.toMap(
                each -> each.entity().get("meter"),
                each -> new String(JsonForecasts.write(each), UTF_8)));
  }
}
