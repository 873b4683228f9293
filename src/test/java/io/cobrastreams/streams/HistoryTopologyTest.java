package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Readings;
import io.cobrastreams.training.TrainingSettings;
import java.util.Set;
import org.junit.jupiter.api.Test;

class HistoryTopologyTest {
  @Test
  void onlyATimeColumnAddsStoresAndTheirNamesAreFixed() {
    assertThat(storesOf(World.QUICK)).containsOnly("sample", "model");
    assertThat(storesOf(Readings.settings().build()))
        .containsOnly("sample", "model", "labels", "labels-index");
  }

  private static Set<String> storesOf(TrainingSettings training) {
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder(), training)) {
      return rig.driver.getAllStateStores().keySet();
    }
  }
}
