package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Readings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** All roles in one process, whose heap is far too small for a fit of all its rows. */
class SmallPipelineIT {
  private static final int ENTITIES = 220_000;

  @Test
  void theFitShrinksAndScoringGoesOn(@TempDir Path folder) throws Exception {
    Cluster cluster = TestBroker.cluster();
    Kafka.sendRows(cluster, cluster.topics().training(), rows(0, 20_000));

    try (Fleet fleet = new Fleet(folder)) {
      CobraProcess all =
          fleet.run(
              "all",
              cluster,
              "all",
              "-Xmx256m --label=load --time=at --entity=meter --machines=ridge,boosting-change --feedback"
                  .split(" "));
      all.awaitLog("Serving model 1");
      try (Traffic traffic =
          new Traffic(cluster, 50, number -> Readings.row(number, 100, Double.NaN))) {
        traffic.awaitFlow();
        Kafka.sendRows(cluster, cluster.topics().training(), rows(20_000, ENTITIES + 20_000));
        eventually()
            .pollInterval(Duration.ofSeconds(1))
            .atMost(Duration.ofMinutes(4))
            .until(
                () ->
                    !all.isAlive()
                        || newest(cluster).historySpec().orElseThrow().extent().entities()
                            == ENTITIES);
        traffic.awaitFlow();

        assertThat(traffic.account()).isNotEmpty();
      }
      assertThat(all.log()).contains("The heap holds only").doesNotContain("The fit failed");
      all.stop();
    }
  }

  private static CobraModel newest(Cluster cluster) {
    List<PublishedModel> models = Kafka.models(cluster).catalog().models();
    return Kafka.models(cluster).load(models.get(models.size() - 1).version());
  }

  private static List<Row> rows(int from, int until) {
    return IntStream.range(from, until)
        .mapToObj(place -> Readings.row(place % ENTITIES, place / 2500))
        .toList();
  }
}
