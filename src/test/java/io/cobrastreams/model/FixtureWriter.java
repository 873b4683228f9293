package io.cobrastreams.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.model.stored.ModelFormat;
import io.cobrastreams.testing.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * Freezes the newest format of models. Its name keeps it out of every build, so it runs only when
 * asked for: {@code mvn test -Dquick -Dtest=FixtureWriter}.
 */
class FixtureWriter {
  private static final Path RESOURCES = Path.of("src/test/resources/io/cobrastreams");
  private static final Path LIST = RESOURCES.resolve("released-models.txt");
  private static final String FORMAT = "format-" + ModelFormat.VERSION;
  private static final int RECORDS = 24;

  @Test
  void write() throws IOException {
    assertThat(Released.facts("models"))
        .withFailMessage(
            "%s lists %s, so it is frozen: raise ModelFormat.VERSION. Only if no release has had this format, delete its lines there and write it again.",
            LIST, FORMAT)
        .noneMatch(line -> line.matches(FORMAT + "\\D.*"));

    Map<String, byte[]> files = new TreeMap<>();
    files.put(FORMAT + ".avsc", Files.readAllBytes(Path.of("schemas/model.avsc")));
    for (FixtureRecipe recipe : FixtureRecipe.all()) {
      String fitted = "format-\\d+-" + recipe.name() + "\\.cobra .*";
      if (Released.facts("models").stream().anyMatch(line -> line.matches(fitted))) {
        continue; // A later format only appends, so the earlier fixture still tests its parts.
      }
      CobraModel model = recipe.fit();
      files.put(FORMAT + "-" + recipe.name() + ".cobra", model.toBytes());
      files.put(FORMAT + "-" + recipe.name() + ".jsonl", answers(model, recipe));
    }
    for (var file : files.entrySet()) {
      Files.write(RESOURCES.resolve("model").resolve(file.getKey()), file.getValue());
      String line = file.getKey() + " " + Chunks.checksum(file.getValue()) + "\n";
      Files.writeString(LIST, line, StandardOpenOption.APPEND);
    }
  }

  /** They are the fitted model's own, so the fixture also shows that storing it loses nothing. */
  private static byte[] answers(CobraModel model, FixtureRecipe recipe) {
    int count = RECORDS * FixtureAnswers.stride(model);
    List<JsonNode> records =
        recipe.draw(recipe.rows(), recipe.rows() + count).stream()
            .map(row -> JsonRows.parse(RowEncoder.json(row), 0))
            .toList();
    return FixtureAnswers.of(model, records).stream()
        .map(line -> line + "\n")
        .collect(Collectors.joining())
        .getBytes(UTF_8);
  }
}
