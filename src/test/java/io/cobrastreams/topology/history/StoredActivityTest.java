package io.cobrastreams.topology.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.CardPayments;
import io.cobrastreams.testing.Logs;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelKeys;
import io.cobrastreams.training.Trainer;
import java.time.Duration;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

class StoredActivityTest {
  private static final CobraModel MODEL =
      new Trainer(CardPayments.settings().build()).train(CardPayments.rows(1));
  private static final TimeSpec TIMELINE = MODEL.timeline().orElseThrow();
  private static final LabelReading READING =
      new LabelReading(MODEL, PublishedModel.Origin.TRAINER);
  private static final long DAY = Duration.ofDays(1).toMillis();

  private final KeyValueStore<Bytes, byte[]> store = MemoryStores.open(Serdes.Bytes());
  private final HistoryPartition partition = new HistoryPartition(store, 1 << 20);

  @Test
  void aKeyKeepsItsNewestRecordsOnceAndNoMoreThanItsBound() {
    List<Row> burst = CardPayments.burst(CardPayments.START, 1, 1, 5000);
    Stream.concat(burst.stream(), burst.stream().skip(4700))
        .forEach(row -> partition.note(READING, TIMELINE.unlabelled(row), 0));
    Series kept = reopened(1);

    assertThat(kept.size()).isBetween(512, 1056);
    assertThat(IntStream.range(0, kept.size()).mapToObj(kept::time))
        .containsExactlyElementsOf(
            burst.stream().skip(5000 - kept.size()).map(TIMELINE::timeOf).toList());
    assertThat(partition.size()).isEqualTo(HistorySize.NONE);
  }

  @Test
  void aKeyThatHasBeenIdleForNinetyDaysLeavesNothingBehind() {
    CardPayments.burst(CardPayments.START, 1, 1, 300)
        .forEach(row -> partition.note(READING, TIMELINE.unlabelled(row), 0));
    partition.note(
        READING, TIMELINE.unlabelled(CardPayments.record(CardPayments.START, 2, 1, 1)), 2 * DAY);

    partition.expire(89 * DAY);
    assertThat(reopened(1).size()).isEqualTo(300);
    partition.expire(91 * DAY);
    assertThat(reopened(2).size()).isOne();
    assertThat(store.approximateNumEntries()).isOne();
  }

  @Test
  void aRecordThatWasOvertakenGetsAWarningAndOneThatComesAgainDoesNot() {

    List<Observation> burst =
        CardPayments.burst(CardPayments.START, 1, 1, 3).stream().map(TIMELINE::unlabelled).toList();
    IntConsumer come =
        place -> {
          partition.note(READING, burst.get(place), 0);
        };

    assertThat(Logs.of("io.cobrastreams.topology", () -> IntStream.of(0, 2, 0).forEach(come)))
        .isEmpty();
    assertThat(Logs.of("io.cobrastreams.topology", () -> come.accept(1)))
        .singleElement()
        .asString()
        .contains("1 record so far came after");
  }

  @Test
  void theTrainersRowsMayRunFarAheadOfTheRecordThatIsScored() {
    List<Row> burst = CardPayments.burst(CardPayments.START, 1, 1, 3000);
    partition.series(READING, SeriesNames.unlabelled("c1"), 0);
    for (Row row : burst) {
      Observation seen = TIMELINE.unlabelled(row);
      partition.apply(
          LabelKeys.of(seen),
          new LabelEntry(Double.NaN, 0, seen.spelling(), 0, 0, 0, false, null, new byte[0]).write(),
          0);
    }
    long scored = TIMELINE.timeOf(burst.get(200));
    partition.note(READING, TIMELINE.unlabelled(burst.get(200)), 0);

    assertThat(partition.series(READING, SeriesNames.unlabelled("c1"), scored).countUpTo(scored))
        .isEqualTo(201);
    assertThat(reopened(1).countUpTo(scored)).isEqualTo(201);
  }

  private Series reopened(int card) {
    return new HistoryPartition(store, 1 << 20)
        .series(READING, SeriesNames.unlabelled("c" + card), Long.MAX_VALUE);
  }
}
