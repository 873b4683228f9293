package io.cobrastreams.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Readings;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final TimeSpec TIMELINE = Readings.settings().build().timeline().orElseThrow();

  @Test
  void aReaderSeesALabelOrItsCorrectionAndNeverNeither() {
    History history = new History(TIMELINE, 0);
    history.put(TIMELINE.observe(Readings.row(0, 1, 1)));
    history.put(versionOfTheLast(2));
    HistoryFeatures features = Readings.model().historySpec().orElseThrow().features();
    FeatureSource.EntityTime record = TIMELINE.place(Readings.row(0, 10));
    double[] vector = new double[features.names().size()];

    CompletableFuture<Void> corrections =
        CompletableFuture.runAsync(
            () ->
                IntStream.range(0, 50_000)
                    .forEach(turn -> history.put(versionOfTheLast(2 + turn % 2))));
    Set<Double> seen = new HashSet<>();
    do {
      features.from(history).write(record, vector, 0);
      seen.add(vector[features.names().indexOf(HistoryFeatures.LAST)]);
    } while (!corrections.isDone());
    corrections.join();

    assertThat(seen).isNotEmpty().isSubsetOf(2.0, 3.0);
    assertThat(history.labels()).isEqualTo(2);
  }

  private static Observation versionOfTheLast(double label) {
    return TIMELINE.written(Readings.row(0, 2, label), 1).asNumber();
  }
}
