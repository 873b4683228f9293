package io.cobrastreams.topology.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.testing.MemoryStores;
import java.util.Random;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

class ModelStoreTest {
  private final KeyValueStore<String, byte[]> chunks = MemoryStores.open(Serdes.String());
  private final ModelStore store = new ModelStore(chunks);

  @Test
  void aLargeModelIsStoredOverSeveralTicksAndLeavesNoChunksBehind() {
    Candidate large = fitOfSize(20 * Chunks.SIZE + 1);

    assertThat(store.writeSome(large)).isFalse();
    assertThat(store.head()).isEmpty();
    assertThat(store.writeSome(large)).isTrue();
    assertThat(store.read().model()).isEqualTo(large.model());

    assertThat(store.writeSome(fitOfSize(Chunks.SIZE))).isTrue();
    assertThat(chunks.approximateNumEntries()).isEqualTo(2);
  }

  @Test
  void aFitThatIsDroppedHalfWrittenLeavesNothingInTheNextOne() {
    store.writeSome(fitOfSize(20 * Chunks.SIZE));
    store.forget();
    Candidate next = fitOfSize(100);

    assertThat(store.writeSome(next)).isTrue();
    assertThat(store.read().model()).isEqualTo(next.model());
  }

  private static Candidate fitOfSize(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return new Candidate(new FitRecord("s", 0L, "y", 1, 0.0, 0L, true, "", size, false), bytes);
  }
}
