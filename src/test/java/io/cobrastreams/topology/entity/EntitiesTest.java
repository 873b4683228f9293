package io.cobrastreams.topology.entity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.testing.Shops;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelKeys;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.training.Trainer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

/** What a trainer tells of the entities in one partition of its labels. */
class EntitiesTest {
  private final KeyValueStore<Bytes, byte[]> store = MemoryStores.open(Serdes.Bytes());
  private final StoredEntities entities = new StoredEntities(store);

  @Test
  void amongManyEntitiesAnyIsFoundByTheStartOfItsNameAndTheShortestComeFirst() {
    TimeSpec timeline = Shops.settings().build().timeline().orElseThrow();
    store.put(LabelKeys.HEADER, new byte[1]);
    IntStream.range(0, 5000)
        .forEach(
            shop ->
                keep(timeline, List.of(Shops.row(0, "s" + shop, 1), Shops.row(1, "s" + shop, 1))));
    keep(timeline, List.of(Shops.row(0, "Zürich Hauptbahnhof", 1), Shops.row(0, "", 1)));

    assertThat(found("s499", 4)).containsExactly("s499", "s4990", "s4991", "s4992");
    assertThat(found("s4999", 4)).containsExactly("s4999");
    assertThat(found("zür", 4)).containsExactly("Zürich Hauptbahnhof");
    assertThat(found("777", 4)).containsExactly("s777");
    assertThat(found("t", 4)).isEmpty();
  }

  @Test
  void aViewHasTheNewestRowsWithTheirOtherColumnsAndKeepsToTheLabelDelay() {
    CobraModel model = Readings.model();
    List<Row> rows = Readings.hours(0, 200);
    keep(model.timeline().orElseThrow(), rows);
    CobraModel live = model.knowing(rows);

    EntityView view = EntityReplay.view(live, entities, "m2").orElseThrow();

    assertThat(view.points())
        .extracting(EntityView.Point::prediction)
        .containsExactlyElementsOf(
            IntStream.range(80, 200)
                .mapToObj(hour -> live.frozen().predict(Readings.row(2, hour)).value())
                .toList());
    assertThat(view.fittedUpTo()).isEqualTo("2024-03-03T11:00:00Z");
    assertThat(view.newest().get("prediction").asDouble())
        .isEqualTo(view.points().get(119).prediction());
    assertThat(view.newest().get("contributions").has("heat")).isTrue();
    assertThat(EntityReplay.view(live, entities, "m9")).isEmpty();
  }

  @Test
  void anEntityWithFewRowsHasAViewButNoRank() {
    CobraModel model = Readings.model();
    keep(
        model.timeline().orElseThrow(),
        IntStream.range(0, 9).mapToObj(hour -> Readings.row(1, hour)).toList());
    assertThat(EntityReplay.view(model, entities, "m1")).isPresent();
    assertThat(EntityReplay.rank(model, entities, "m1")).isEmpty();

    keep(model.timeline().orElseThrow(), List.of(Readings.row(1, 9)));
    assertThat(EntityReplay.rank(model, entities, "m1")).isPresent();
  }

  @Test
  void classesAreDrawnByTheRarerAndComparedWithTheBaseRate() {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    for (int row = 0; row < 400; row++) {
      double price = random.nextGaussian();
      rows.add(
          Row.of(
              Map.of(
                  "t",
                  Shops.START.plusDays(row / 4).toString(),
                  "shop",
                  "s" + row % 4,
                  "price",
                  price,
                  "y",
                  price > 0.7 ? "lost" : "kept")));
    }
    CobraModel model =
        new Trainer(Shops.settings().machines(List.of("logistic")).build()).train(rows);
    keep(model.timeline().orElseThrow(), rows);

    EntityView view = EntityReplay.view(model, entities, "s3").orElseThrow();

    assertThat(view.ofClass()).isEqualTo("lost");
    assertThat(view.points())
        .extracting(EntityView.Point::truth)
        .containsExactlyElementsOf(
            Shops.where(rows, row -> Shops.shop(row).equals("s3")).stream()
                .map(row -> row.text(row.indexOf("y")).equals("lost") ? 1.0 : 0.0)
                .toList());
    assertThat(
            view.points().stream()
                .mapToDouble(point -> Math.abs(point.truth() - point.prediction()))
                .average()
                .orElseThrow())
        .isCloseTo(0, within(0.15));
    assertThat(view.error().naive()).isEqualTo("base rate");
    assertThat(view.error().ratio()).isLessThan(0.5);
  }

  @Test
  void underADefaultLabelRowsWhoseLabelsMayYetComeAreNotShown() {
    List<Row> rows =
        IntStream.range(0, 200)
            .mapToObj(
                row ->
                    Row.of(
                        Map.of(
                            "t",
                            Shops.START.plusDays(row / 2).toString(),
                            "shop",
                            "s" + row % 2,
                            "y",
                            row % 7)))
            .toList();
    CobraModel model =
        new Trainer(
                Shops.settings()
                    .machines(List.of("ridge"))
                    .labelDelay(Duration.ofDays(10))
                    .defaultLabel("0")
                    .build())
            .train(rows);
    keep(model.timeline().orElseThrow(), rows);

    assertThat(EntityReplay.view(model, entities, "s1").orElseThrow().points()).hasSize(90);
  }

  @Test
  void theSeriesOfFurtherKeysHideNoEntityFromASearch() {
    TimeSpec timeline = Shops.settings().build().timeline().orElseThrow();
    keep(
        timeline,
        List.of(
            Row.of(Map.of("t", "2024-01-01", "shop", "a shop with a rather long name", "y", 1))));
    KeyValue<Bytes, byte[]> any;
    try (var all = store.all()) {
      any = all.next();
    }
    for (int key = 0; key < 2000; key++) {
      store.put(Bytes.wrap(LabelKeys.named('l', SeriesNames.ofKey(key), 16).array()), any.value);
    }

    assertThat(found("rather", 20)).containsExactly("a shop with a rather long name");
  }

  private List<String> found(String text, int most) {
    return entities.matching(text, most).stream().map(Observation::writtenEntity).toList();
  }

  private void keep(TimeSpec timeline, List<Row> rows) {
    for (Row row : rows) {
      WrittenLabel label = timeline.written(row, 1);
      Observation place = label.asNumber();
      store.put(
          LabelKeys.of(place),
          new LabelEntry(
                  place.label(),
                  label.word(),
                  place.spelling(),
                  1,
                  0,
                  0,
                  false,
                  null,
                  SampleRows.write(row))
              .write());
    }
  }
}
