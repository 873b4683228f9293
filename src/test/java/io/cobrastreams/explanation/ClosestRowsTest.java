package io.cobrastreams.explanation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClosestRowsTest {
  private static final List<Row> ROWS = KnownEffects.rows(200, 1, false);
  private static final Row RECORD =
      Row.of(Map.of("area", 0, "age", 0.5, "town", "Nice", "noise", 0));

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachIsTheTrainingRowThatItsKeyNames(boolean severalCuts) {
    CobraModel model =
        CobraModel.fromBytes(fit(severalCuts ? ridge().cut(0.5).cuts(3) : ridge()).toBytes());
    assertThat(model.explain(RECORD, 8).closest())
        .hasSize(8)
        .allSatisfy(
            neighbor -> {
              Row row = ROWS.get(Integer.parseInt(neighbor.key().substring("house-".length())));
              assertThat(neighbor.label()).isEqualTo(row.number(4));
              assertThat(neighbor.features())
                  .isEqualTo(
                      Map.of(
                          "area",
                          row.number(0),
                          "age",
                          row.number(1),
                          "town",
                          row.text(2),
                          "noise",
                          row.number(3)));
            });
  }

  @Test
  void aShortListIsTheStartOfTheListOfAllNeighbors() {
    CobraModel model = fit(ridge());
    Prediction all = model.explain(RECORD, 1000);
    assertThat(all.closest()).hasSize(all.neighbors());
    assertThat(all.closest().stream().map(Neighbor::distance)).isSorted();
    assertThat(model.explain(RECORD, 3).closest()).isEqualTo(all.closest().subList(0, 3));
  }

  @Test
  void aLiveMatrixShowsItsOldRowsAndItsNewOnes() {
    List<Row> rows = Meters.readings(8, 400, 1);
    CobraModel model =
        new Trainer(Meters.settings().build()).train(rows.subList(0, 2700)).knowing(rows);
    List<Integer> shown = new ArrayList<>();
    for (Row record : rows.subList(3180, 3200)) {
      for (Neighbor neighbor : model.explain(record, 5).closest()) {
        int place = rows.stream().map(Meters::labelOf).toList().indexOf(neighbor.label());
        Row row = rows.get(place);
        assertThat(neighbor.features())
            .isEqualTo(Map.of("time", row.text(0), "meter", row.text(1), "load", row.number(2)));
        shown.add(place);
      }
    }
    assertThat(shown).anyMatch(place -> place < 2700).anyMatch(place -> place >= 2700);
  }

  @Test
  void aModelThatKeepsNoRowsHoldsNoKeyAndExplainsTheSame() {
    CobraModel with = fit(ridge());
    CobraModel without = fit(ridge().keepRows(false).build().toBuilder());
    assertThat(new String(with.toBytes(), ISO_8859_1)).contains("house-");
    assertThat(new String(without.toBytes(), ISO_8859_1)).doesNotContain("house-");
    Prediction prediction = without.explain(RECORD, 3);
    assertThat(prediction.closest())
        .hasSize(3)
        .allMatch(row -> row.key() == null && row.features().isEmpty());
    assertThat(prediction.explanation()).isEqualTo(with.explain(RECORD, 3).explanation());
  }

  @Test
  void theOrderOfRowsThatDifferOnlyInTheirKeysChangesNothing() {
    List<Row> twins = ROWS.stream().map(row -> row.withKey("twin")).toList();
    List<Row> first = new ArrayList<>(ROWS);
    first.addAll(twins);
    List<Row> second = new ArrayList<>(twins);
    second.addAll(ROWS);
    Trainer trainer = new Trainer(ridge().build());
    assertThat(trainer.train(first).version()).isEqualTo(trainer.train(second).version());
  }

  private static TrainingSettings.Builder ridge() {
    return TrainingSettings.forLabel("y").machines(List.of("ridge", "lasso")).epsilon(2);
  }

  private static CobraModel fit(TrainingSettings.Builder settings) {
    return new Trainer(settings.build()).train(ROWS);
  }
}
