package io.cobrastreams.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.http.Site;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DriftTest {
  @Test
  void recordsLikeTheTrainingRowsAreStable() {
    for (int seed = 2; seed < 22; seed++) {
      assertThat(drift(Site.rows(seed, 1000, 0))).hasSize(3).allMatch(each -> each.shift() < 0.1);
      assertThat(drift(Site.rows(seed, Drift.MIN_RECORDS, 0)))
          .hasSize(3)
          .allMatch(each -> each.shift() < 0.25);
    }
  }

  @Test
  void theFeatureThatMovedComesFirst() {
    List<Drift> drift = drift(Site.rows(2, 1000, 1));
    assertThat(drift.get(0).feature()).isEqualTo("a");
    // For two normal laws the index is the squared shift; binning loses a little of it.
    assertThat(drift.get(0).shift()).isBetween(0.7, 1.1);
    assertThat(drift.get(1).shift()).isLessThan(0.1);
  }

  @Test
  void gapsAndUnseenCategoriesAreDrift() {
    Row odd = Row.of(Map.of("A", 0.0, "color", "green"));
    assertThat(drift(Collections.nCopies(200, odd)))
        .hasSize(3)
        .allMatch(each -> each.shift() > 1 && Double.isFinite(each.shift()));
  }

  @Test
  void tooFewRecordsGiveNoVerdict() {
    assertThat(drift(Site.rows(2, Drift.MIN_RECORDS - 1, 5))).isEmpty();
  }

  @Test
  void aFloodIsCountedInFullButSampledThinly() {
    Traffic traffic = new Traffic();
    Row row = Site.rows(2, 1, 0).get(0);
    int sampled = 0;
    for (int i = 0; i < 1_000_000; i++) {
      sampled += traffic.add(row, i % 4, 1) ? 1 : 0;
    }
    assertThat(traffic.scored()).isEqualTo(1_000_000);
    assertThat(traffic.withoutNeighbors()).isEqualTo(250_000);
    assertThat(sampled).isLessThan(5000);
    assertThat(traffic.recent()).hasSize(Traffic.RECENT);

    traffic.tick(1);
    traffic.tick(1);
    assertThat(traffic.rates()).containsExactly(1e6, 0.0);
    assertThat(traffic.add(row, 1, 1)).as("sampled again once it is quiet").isTrue();
  }

  @Test
  void largeRecordsShortenTheSample() {
    Traffic traffic = new Traffic();
    Row large = Row.builder().text("note", "x".repeat(1 << 20)).build();
    for (int i = 0; i < 100; i++) {
      traffic.add(large, 1, 1);
    }
    assertThat(traffic.recent()).hasSizeBetween(1, 32);
  }

  private static List<Drift> drift(List<Row> records) {
    return Drift.measure(Site.MODEL.schema().features(), Site.MODEL.report().rows(), records);
  }
}
