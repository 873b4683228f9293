package io.cobrastreams.topology.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.history.HistorySize;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.testing.Meters;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

/** A scorer goes on from the series that the release of format 3 left. */
class StoredSeriesTest {
  private static final TimeSpec TIMELINE = Meters.settings().build().timeline().orElseThrow();

  private final SeriesStore series = released();

  @Test
  void sealedAndRecentLabelsAndRecordsAreAllRead() {
    assertThat(series.size()).isEqualTo(new HistorySize(35, 1));
    assertThat(all("m1"))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, 35).mapToObj(hour -> label(hour, hour)).toList());
    assertThat(all(SeriesNames.unlabelled("m1")))
        .extracting(WrittenLabel::asNumber)
        .containsExactly(TIMELINE.unlabelled(Meters.row(40, "M1", 0.25, 0)));
  }

  @Test
  void aCorrectionFindsItsLabelInASealedBlock() {
    WrittenLabel corrected = label(3, 30);

    series.replace(corrected.asNumber(), corrected, Long.MIN_VALUE, 2000);

    assertThat(all("m1")).hasSize(35).contains(corrected).doesNotContain(label(3, 3));
  }

  private List<WrittenLabel> all(String name) {
    return series.newest(name, Integer.MAX_VALUE, label -> true).labels();
  }

  private static WrittenLabel label(int hour, double value) {
    return TIMELINE.written(Meters.row(hour, "M1", 0.5, value), 7);
  }

  private static SeriesStore released() {
    KeyValueStore<Bytes, byte[]> store = MemoryStores.open(Serdes.Bytes());
    Fixtures.store(3, SeriesStore.STORE).forEach(store::put);
    return new SeriesStore(store);
  }
}
