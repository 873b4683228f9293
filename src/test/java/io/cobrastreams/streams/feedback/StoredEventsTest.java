package io.cobrastreams.streams.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.testing.Fixtures;
import java.util.List;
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
}
