package io.cobrastreams.topology.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.topology.JoinMark;
import io.cobrastreams.training.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

class StoredEventsTest {
  @Test
  void everyKindOfEventInFormatOneIsStillRead() {
    List<Event> events = Event.read(Fixtures.formatOne("feedback.pending"));
    FormatSettings formats = FormatSettings.defaults();

    assertThat(events)
        .extracting(Event::kind)
        .containsExactly(
            EventKind.RECORD,
            EventKind.LABELLED,
            EventKind.JUDGED,
            EventKind.PREDICTION,
            EventKind.LABEL);
    assertThat(events).extracting(Event::time).containsExactly(1000L, 2000L, 3000L, 4000L, 5000L);
    assertThat(events.get(0).arrival()).isEqualTo(1001);
    assertThat(formats.newDecoder().decode(events.get(0).payload()))
        .hasToString("{a=0.25, shop=north}");
    assertThat(events.get(1).truth()).isEqualTo(1.5);
    assertThat(formats.newPredictionDecoder().decode(events.get(3).payload()))
        .hasToString("2.5 [2.0, 3.0] from 7 neighbors, model 4");
    assertThat(events.get(4).truth()).isEqualTo(-2);
  }

  @Test
  void everyKindOfLabelInFormatTwoIsStillRead() {
    List<Event> events = Event.read(Fixtures.formatTwo("feedback.pending"));
    FormatSettings formats = FormatSettings.defaults();

    assertThat(events).extracting(Event::time).containsExactly(1000L, 1000L, 2000L, 3000L, 4000L);
    assertThat(formats.newDecoder().decode(events.get(0).payload()))
        .hasToString("{a=0.25, shop=north}");
    assertThat(formats.newPredictionDecoder().decode(events.get(1).payload()))
        .hasToString("10% (0.75) of [10%] from 7 neighbors, model 4");
    List<Event> labels = events.subList(2, 5);
    assertThat(labels).extracting(Event::kind).containsOnly(EventKind.LABEL);
    assertThat(labels).extracting(Event::trueClass).containsExactly("-2", "départ", "10%");
    assertThat(labels).extracting(Event::truth).containsExactly(-2.0, Double.NaN, 10.0);
  }

  @Test
  void theRowsThatFormatThreeHeldBackGoOnceASecondClassComes() {
    KeyValueStore<Bytes, byte[]> store = MemoryStores.open(Serdes.Bytes());
    Fixtures.store(3, Joiner.STORE).forEach(store::put);
    JoinTimes times =
        new JoinTimes(new FeedbackSettings("y", Duration.ofDays(1), true), Optional::empty);
    List<HeldRows.JoinedRow> sent = new ArrayList<>();
    HeldRows held = new HeldRows(store, times, Task.CLASSIFICATION, sent::add);
    HeldRows.JoinedRow next =
        new HeldRows.JoinedRow(new byte[0], new byte[0], JoinMark.of(5, 0), 6);

    held.offer(next, Event.label("no"), 0);

    assertThat(sent)
        .usingRecursiveFieldByFieldElementComparator()
        .containsExactly(
            new HeldRows.JoinedRow(
                "k".getBytes(UTF_8), "{\"y\":\"yes\"}".getBytes(UTF_8), JoinMark.of(1000, 0), 2000),
            next);
    assertThat(Unlabelled.read(store.get(OwnEntry.CAUGHT_UP.key(0))))
        .isEqualTo(Unlabelled.ACTIVITY);
  }

  @Test
  void anOwnTimeIsWrittenInFormatThree() {
    byte[] stored = Event.write(List.of(new Event(EventKind.LABEL, 5, 6, 8, Event.payloadOf(7))));

    assertThat(HexFormat.of().formatHex(stored))
        .isEqualTo("0304" + "%016x%016x%016x".formatted(5, 6, 8) + "00000008401c000000000000");
    assertThat(Event.read(stored).get(0).ownTime()).isEqualTo(8);
  }

  @Test
  void undatedStateIsWrittenInFormatTwoAndAnUnknownFormatAsksForAnUpgrade() {
    byte[] stored =
        HexFormat.of()
            .parseHex(
                "01"
                    + "04"
                    + "0000000000000005"
                    + "0000000000000006"
                    + "00000008"
                    + "401c000000000000");
    Event label = Event.read(stored).get(0);
    assertThat(List.of(label.kind(), label.time(), label.arrival(), label.truth()))
        .containsExactly(EventKind.LABEL, 5L, 6L, 7.0);
    stored[0] = 2;
    assertThat(Event.write(List.of(label))).isEqualTo(stored);

    stored[0] = 4;
    assertThatThrownBy(() -> Event.read(stored))
        .isInstanceOf(CobraException.class)
        .hasMessageContaining("Upgrade");
  }
}
