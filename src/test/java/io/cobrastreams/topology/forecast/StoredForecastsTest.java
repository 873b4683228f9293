package io.cobrastreams.topology.forecast;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.MemoryStores;
import java.util.Map;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

class StoredForecastsTest {
  @Test
  void theEntitiesAndFutureRowsOfFormatThreeAreStillRead() {
    KeyValueStore<Bytes, byte[]> stored = MemoryStores.open(Serdes.Bytes());
    Fixtures.store(3, ForecastStore.STORE).forEach(stored::put);
    ForecastStore store = new ForecastStore(stored);

    assertThat(store.entriesAfter(null, 10))
        .isEqualTo(Map.of("mètre", new ForecastEntry(true, 1, 1000, 2000, -3, 4, "Mètre")));
    assertThat(store.future("mètre")).containsOnlyKeys(5000L);
    assertThat(store.future("mètre").get(5000L))
        .hasToString("{a=0.25, b=-0.5, shop=north, zip=007, größe=, y=1.75}");
  }
}
