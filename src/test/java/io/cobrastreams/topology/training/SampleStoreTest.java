package io.cobrastreams.topology.training;

import static io.cobrastreams.testing.Fixtures.formatOne;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.topology.rows.TrainingRow;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

class SampleStoreTest {
  private static final long NOW = 1_800_000_000_000L;

  private final KeyValueStore<Bytes, byte[]> store = MemoryStores.open(Serdes.Bytes());
  private SampleStore sample = restored();

  @Test
  void aSampleTooLargeForItsShareOfTheHeapLosesItsOldestRows() {
    sample = new SampleStore(store, 1000, 7L * appended(0, null).row().cells().length / 2);
    IntStream.range(0, 10).forEach(time -> apply(appended(time, null)));

    assertThat(timestamps()).containsExactly(7L, 8L, 9L);
  }

  @Test
  void aRowDeliveredTwiceCountsOnceAndARestoredSampleKeepsItsFingerprint() {
    sample = new SampleStore(store, 3, Long.MAX_VALUE);
    IntStream.of(0, 1, 2, 3, 4, 4).forEach(time -> apply(appended(time, "k")));

    assertThat(timestamps()).containsExactly(2L, 3L, 4L);
    assertThat(restored().fingerprint()).isEqualTo(sample.fingerprint());
  }

  @Test
  void aRestoredSampleStillFindsItsRowsByKeyAndById() {
    apply(
        upserted(1, "a"),
        upserted(2, "b"),
        appended(3, "c"),
        appended(4, "c"),
        withId(5, 9),
        withId(6, 8));
    sample = restored();

    apply(
        upserted(7, "a"),
        new Delete("b", true),
        new Forget("c"),
        withId(8, 9),
        new Retract(withId(9, 8).row()));

    assertThat(timestamps()).containsExactly(7L, 8L);
    assertThat(restored().fingerprint()).isEqualTo(sample.fingerprint());
  }

  @Test
  void aDeleteOfUpsertsSparesAppendedRows() {
    apply(appended(1, "k"), new Delete("k", true));
    assertThat(timestamps()).containsExactly(1L);

    apply(new Delete("k", false));
    assertThat(timestamps()).isEmpty();
  }

  @Test
  void aRangeOfTimeIsClearedWithBothItsEnds() {
    IntStream.range(0, 6).forEach(time -> apply(appended(time, null)));

    apply(new Clear(2, 4));
    assertThat(timestamps()).containsExactly(0L, 1L, 5L);

    apply(SampleChange.RESET);
    assertThat(store.approximateNumEntries()).isZero();
    assertThat(sample.fingerprint()).isZero();
  }

  @Test
  void aRowIsAdmittedAfterEverySnapshotBeforeItWhateverTheClocksSay() {
    apply(appended(Long.MAX_VALUE / 2, null));
    long first = sample.snapshot().get().get(0).admitted();
    sample.apply(appended(2, null), NOW);
    sample = restored();
    sample.apply(appended(1, null), NOW - 60_000);

    assertThat(sample.snapshot().get())
        .extracting(TrainingRow::admitted)
        .containsExactly(first + 2, first + 1, first);
  }

  @Test
  void anUpdateThatChangesNothingIsNoNewRow() {
    TrainingRow row = upserted(1, "k").row();
    apply(new Put(row));
    sample.apply(
        new Put(new TrainingRow(new RecordPosition(2, 0, 2), "k", true, 0, -1, row.cells())),
        NOW + 1000);

    assertThat(sample.snapshot().get()).extracting(TrainingRow::admitted).containsExactly(NOW);
  }

  @Test
  void aSampleOfFormatOneOpensWholeAndTakesNewRows() {
    store.put(Bytes.wrap(formatOne("sample.key")), formatOne("sample.value"));
    sample = restored();
    apply(upserted(NOW, "k"));

    TrainingRow old = restored().snapshot().get().get(0);
    assertThat(old.position()).isEqualTo(new RecordPosition(1_700_000_000_000L, 3, 42));
    assertThat(old.position().toKey()).isEqualTo(formatOne("sample.key"));
    assertThat(old.row(Row.builder()))
        .hasToString("{a=0.25, b=-0.5, shop=north, zip=007, größe=, y=1.75}");
    assertThat(SampleRows.write(old.row(Row.builder()))).isEqualTo(formatOne("sample.value"));
    assertThat(timestamps()).containsExactly(1_700_000_000_000L, NOW);
  }

  @Test
  void anEntryOfFormatTwoIsStillRead() {
    byte[] head =
        HexFormat.of()
            .parseHex(
                "02" + "06707574" + "02026b" + "01" + "12" + "0e" + "06010000" + "0000" + "0000");
    TrainingRow row = ((Put) SampleRecords.read(formatOne("sample.key"), head)).row();

    assertThat(List.of(row.key(), row.upsert(), row.id(), row.admitted()))
        .containsExactly("k", true, 9L, 7L);
    assertThat(SampleRecords.write(new Put(row))).isEqualTo(head);
  }

  @Test
  void changesThatATrainerOfFormatOneStoredAsRowsAreMadeAfterAll() {
    List<SampleChange> changes =
        List.of(upserted(0, "a"), upserted(1, "b"), upserted(2, "a"), new Delete("b", true));
    for (int time = 0; time < changes.size(); time++) {
      store.put(
          Bytes.wrap(new RecordPosition(time, 0, time).toKey()),
          SampleRecords.write(changes.get(time)));
    }
    sample = restored();
    sample.tidy(NOW);

    assertThat(timestamps()).containsExactly(2L);
  }

  @Test
  void aStoredRowThatIsCutOrNewerIsRefused() {
    byte[] key = formatOne("sample.key");
    byte[] row = formatOne("sample.value");
    byte[] entry = SampleRecords.write(appended(1, "k"));

    assertThatThrownBy(() -> SampleRows.read(Arrays.copyOf(row, row.length - 3), Row.builder()))
        .hasMessageContaining("damaged");
    assertThatThrownBy(() -> SampleRecords.read(key, Arrays.copyOf(entry, 9)))
        .hasMessageContaining("damaged");
    entry[0] = 3;
    assertThatThrownBy(() -> SampleRecords.read(key, entry)).hasMessageContaining("format 3");
  }

  private SampleStore restored() {
    return new SampleStore(store, 1000, Long.MAX_VALUE);
  }

  /** Each change goes through its stored form, as it does in the topology. */
  private void apply(SampleChange... changes) {
    for (SampleChange change : changes) {
      RecordPosition position =
          change instanceof Put put ? put.row().position() : new RecordPosition(0, 0, 0);
      sample.apply(SampleRecords.read(position.toKey(), SampleRecords.write(change)), NOW);
    }
  }

  private List<Long> timestamps() {
    return sample.snapshot().get().stream().map(TrainingRow::timestamp).toList();
  }

  private static Put appended(long time, String key) {
    return put(time, key, false, TrainingRow.NO_ID);
  }

  private static Put upserted(long time, String key) {
    return put(time, key, true, TrainingRow.NO_ID);
  }

  private static Put withId(long time, long id) {
    return put(time, null, false, id);
  }

  private static Put put(long time, String key, boolean upsert, long id) {
    byte[] cells = SampleRows.write(Row.builder().number("y", (double) time).build());
    return new Put(
        new TrainingRow(
            new RecordPosition(time, 0, time), key, upsert, id, TrainingRow.NOT_ADMITTED, cells));
  }
}
