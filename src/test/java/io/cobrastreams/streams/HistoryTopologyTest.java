package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Logs;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryTopologyTest {
  @Test
  void onlyATimeColumnAddsStoresAndTheirNamesAreFixed() {
    assertThat(storesOf(World.QUICK)).containsOnly("sample", "model");
    assertThat(storesOf(Readings.settings().build()))
        .containsOnly("sample", "model", "labels", "labels-index");
  }

  @Test
  void oneMoveOfATestDriversClockFitsTheHistory() {
    Topics topics = Topics.named("t");
    StreamSettings settings = StreamSettings.builder().build();
    Topology topology =
        TrainingTopology.build(
            topics, settings, Readings.settings().build(), PipelineListener.NONE);
    try (TopologyTestDriver driver = new TopologyTestDriver(topology)) {
      TestInputTopic<String, Row> input =
          driver.createInputTopic(
              topics.training(), new StringSerializer(), CobraSerdes.rows().serializer());
      for (int hours : List.of(15, 30)) {
        input.pipeValueList(Readings.hours(hours - 15, hours));
        driver.advanceWallClockTime(settings.quietPeriod());

        assertThat(
                TrainingTopology.latestFit(driver.getKeyValueStore(TrainingTopology.MODEL_STORE)))
            .map(fit -> fit.model().report().rows())
            .hasValue(hours * Readings.METERS);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"APPEND, 120, 0", "AUTO, 40, 1"})
  void salesOfOneShopAndDayAreAllKeptOrCountedInAWarning(
      TrainingRows mode, int rows, int warnings) {
    TrainingSettings sales = Readings.settings().build();
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder().trainingRows(mode), sales)) {
      List<String> said =
          Logs.of(
              "io.cobrastreams.topology.labels",
              () -> {
                for (int day = 0; day < 40; day++) {
                  rig.send(
                      List.of(
                          Readings.row(0, 24 * day, 5),
                          Readings.row(0, 24 * day, 5),
                          Readings.row(0, 24 * day, day + 7)));
                }
                rig.settle();
              });

      assertThat(rig.heard.fits).containsExactly(rows);
      assertThat(said)
          .hasSize(warnings)
          .allMatch(warning -> warning.matches("80 training rows .* --training-rows append.*"));
    }
  }

  private static Set<String> storesOf(TrainingSettings training) {
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder(), training)) {
      return rig.driver.getAllStateStores().keySet();
    }
  }
}
