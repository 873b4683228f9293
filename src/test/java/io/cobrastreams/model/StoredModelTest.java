package io.cobrastreams.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.stored.ModelFormat;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.Synthetic;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.SchemaNormalization;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredModelTest {
  private static final List<Row> ROWS = Synthetic.curved(60, 3, 1).rows();
  private static final CobraModel MODEL =
      new Trainer(
              TrainingSettings.forLabel("y")
                  .machines(List.of("lasso", "knn", "tree", "kernel", "median", "column:x1"))
                  .cuts(2)
                  .build())
          .train(ROWS);

  @TempDir Path folder;

  /** The fixture has every kind of machine and feature. Never write it again. */
  @Test
  void aModelOfFormatOneStillPredictsTheSame() {
    CobraModel model = CobraModel.fromBytes(resource("format-1.cobra"));
    List<String> lines =
        new String(resource("format-1.csv"), StandardCharsets.UTF_8).lines().toList();
    assertThat(lines).hasSize(41);

    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",");
      Prediction prediction =
          model.predict(
              Row.of(
                  Map.of("age", cells[0], "size", cells[1], "color", cells[2], "guess", cells[3])));

      assertThat(numbers(prediction))
          .isEqualTo(Arrays.stream(cells).skip(4).map(Double::valueOf).toList());
    }
  }

  @Test
  void theSchemaOfAReleasedFormatNeverChanges() {
    assertThat(SchemaNormalization.parsingFingerprint64(ModelFormat.schema(1)))
        .isEqualTo(8244766788013425730L);
  }

  @Test
  void aModelOfFormatOneExplainsWithItsNeighborsAlone() {
    CobraModel model = CobraModel.fromBytes(resource("format-1.cobra"));
    String[] cells =
        new String(resource("format-1.csv"), StandardCharsets.UTF_8)
            .lines()
            .toList()
            .get(1)
            .split(",");

    Prediction prediction =
        model.explain(
            Row.of(Map.of("age", cells[0], "size", cells[1], "color", cells[2], "guess", cells[3])),
            2);

    assertThat(prediction.explanation()).isEmpty();
    assertThat(prediction.closest()).isNotEmpty().allMatch(row -> row.features().isEmpty());
    assertThat(model.importance()).isEmpty();
  }

  @Test
  void aSavedModelLoadsWhole() {
    Path file = folder.resolve("model.cobra");

    MODEL.save(file);
    CobraModel loaded = CobraModel.load(file);

    assertThat(loaded.version()).isEqualTo(MODEL.version());
    assertThat(loaded.report()).isEqualTo(MODEL.report());
    assertThat(loaded.toBytes()).isEqualTo(MODEL.toBytes());
    for (Row row : ROWS) {
      assertThat(numbers(loaded.predict(row))).isEqualTo(numbers(MODEL.predict(row)));
    }
  }

  @Test
  void savingReplacesAFileWithoutTouchingWhatAReaderHasOpen() throws IOException {
    Path file = Files.writeString(folder.resolve("model.cobra"), "the old model");

    try (InputStream reader = Files.newInputStream(file)) {
      MODEL.save(file);

      assertThat(reader).hasContent("the old model");
    }
    assertThat(folder.toFile().list()).containsExactly("model.cobra");
    assertThat(file).hasBinaryContent(MODEL.toBytes());
  }

  @Test
  void anyFlippedByteOrEarlyEndIsRefused() {
    byte[] whole = MODEL.toBytes();
    for (int at = 0; at < whole.length; at += at < 20 ? 1 : 97) {
      byte[] flipped = whole.clone();
      flipped[at] ^= 1;
      byte[] cut = Arrays.copyOf(whole, at);

      assertThatThrownBy(() -> CobraModel.fromBytes(flipped)).isInstanceOf(CobraException.class);
      assertThatThrownBy(() -> CobraModel.fromBytes(cut)).isInstanceOf(CobraException.class);
    }
  }

  @Test
  void aNewerFormatAsksForAnUpgrade() {
    byte[] bytes = MODEL.toBytes();
    bytes[ModelFormat.HEADER_BYTES - 1]++;

    assertThatThrownBy(() -> CobraModel.fromBytes(bytes))
        .hasMessageContainingAll("format 4", "Upgrade");
  }

  @Test
  void aFileThatIsNoModelOrIsNotThereIsNamed() throws IOException {
    Path data = Files.writeString(folder.resolve("wine.csv"), "alcohol,quality\n9,5\n");

    assertThatThrownBy(() -> CobraModel.load(data))
        .hasMessageContainingAll("wine.csv", "not a COBRA model");
    assertThatThrownBy(() -> CobraModel.load(folder.resolve("gone")))
        .hasMessageContainingAll("gone", "no such file");
  }

  private static List<Double> numbers(Prediction p) {
    return List.of(p.value(), p.lower(), p.upper(), (double) p.neighbors());
  }

  private static byte[] resource(String name) {
    return Fixtures.bytes("model/" + name);
  }
}
