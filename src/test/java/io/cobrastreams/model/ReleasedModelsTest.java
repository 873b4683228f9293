package io.cobrastreams.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.model.stored.ModelFormat;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.Released;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The models that {@link FixtureWriter} froze. See "Freezing a format" in CONTRIBUTING.md. */
class ReleasedModelsTest {
  @Test
  void noFixtureIsEverChanged() {
    assertThat(files().map(name -> name + " " + Chunks.checksum(fixture(name))))
        .containsExactlyElementsOf(Released.facts("models"));
  }

  @ParameterizedTest
  @MethodSource("laterFormats")
  void theSchemaOfAFormatIsThatOfItsFixtures(int format) {
    Schema frozen = new Schema.Parser().parse(text("format-" + format + ".avsc"));

    assertThat(SchemaNormalization.toParsingForm(ModelFormat.schema(format)))
        .isEqualTo(SchemaNormalization.toParsingForm(frozen));
  }

  @ParameterizedTest
  @MethodSource("answers")
  void aReleasedModelPredictsAndExplainsWithTheSameBits(String name) {
    CobraModel model = CobraModel.fromBytes(fixture(name.replace(".jsonl", ".cobra")));
    List<JsonNode> frozen =
        text(name).lines().map(line -> JsonRows.parse(line.getBytes(UTF_8), 0)).toList();

    List<ObjectNode> today =
        FixtureAnswers.of(model, frozen.stream().map(line -> line.get("record")).toList());

    assertThat(frozen).isNotEmpty();
    for (int line = 0; line < frozen.size(); line++) {
      assertKeeps(today.get(line), frozen.get(line), name + ", line " + (line + 1) + ": ");
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void aReleasedModelIsWrittenAgainAsItWas(String name) {
    assertThat(CobraModel.fromBytes(fixture(name)).toBytes()).isEqualTo(fixture(name));
  }

  @Test
  void everyKindOfMachineAndEveryOtherFieldIsUsedByAFixture() throws IOException {
    Set<String> unused = new TreeSet<>();
    addFields(ModelFormat.schema(ModelFormat.VERSION), unused, new HashSet<>());
    for (String name : models().toList()) {
      byte[] bytes = fixture(name);
      int start = ModelFormat.HEADER_BYTES;
      var body = DecoderFactory.get().binaryDecoder(bytes, start, bytes.length - start, null);
      Schema schema = ModelFormat.schema(ModelFormat.version(bytes));
      removeUsed(new GenericDatumReader<>(schema).read(null, body), unused);
    }

    assertThat(unused).as("Fields that no fixture fills. Add a FixtureRecipe.").isEmpty();
  }

  /** A later release may add fields to a prediction. */
  private static void assertKeeps(JsonNode today, JsonNode frozen, String where) {
    if (frozen.isObject()) {
      frozen
          .properties()
          .forEach(
              field ->
                  assertKeeps(
                      today.path(field.getKey()), field.getValue(), where + "/" + field.getKey()));
    } else if (frozen.isArray()) {
      assertThat(today.size()).as(where).isEqualTo(frozen.size());
      IntStream.range(0, frozen.size())
          .forEach(at -> assertKeeps(today.get(at), frozen.get(at), where + "/" + at));
    } else if (frozen.isNumber()) {
      assertThat(Double.toHexString(today.asDouble(Double.NaN)))
          .as("%s was %s and is %s", where, frozen, today)
          .isEqualTo(Double.toHexString(frozen.asDouble()));
    } else {
      assertThat(today).as(where).isEqualTo(frozen);
    }
  }

  private static void addFields(Schema schema, Set<String> fields, Set<String> seen) {
    if (schema.getType() == Schema.Type.ARRAY) {
      addFields(schema.getElementType(), fields, seen);
    } else if (schema.isUnion()) {
      schema.getTypes().forEach(branch -> addFields(branch, fields, seen));
    } else if (schema.getType() == Schema.Type.RECORD && seen.add(schema.getName())) {
      for (Schema.Field field : schema.getFields()) {
        fields.add(schema.getName() + "." + field.name());
        addFields(field.schema(), fields, seen);
      }
    }
  }

  private static void removeUsed(Object value, Set<String> fields) {
    if (value instanceof Collection<?> items) {
      items.forEach(item -> removeUsed(item, fields));
    } else if (value instanceof GenericRecord record) {
      for (Schema.Field field : record.getSchema().getFields()) {
        if (!isBlank(record.get(field.pos()))) {
          fields.remove(record.getSchema().getName() + "." + field.name());
        }
        removeUsed(record.get(field.pos()), fields);
      }
    }
  }

  private static boolean isBlank(Object value) {
    return value == null
        || value.equals(false)
        || (value instanceof Number number && number.doubleValue() == 0)
        || (value instanceof Collection<?> items && items.isEmpty())
        || (value instanceof ByteBuffer bytes && !bytes.hasRemaining());
  }

  static IntStream laterFormats() {
    return IntStream.rangeClosed(2, ModelFormat.VERSION);
  }

  static Stream<String> answers() {
    return files().filter(name -> name.endsWith(".jsonl"));
  }

  static Stream<String> models() {
    return files().filter(name -> name.endsWith(".cobra"));
  }

  private static Stream<String> files() {
    return Released.facts("models").stream().map(line -> line.split(" ")[0]);
  }

  private static String text(String name) {
    return new String(fixture(name), UTF_8);
  }

  private static byte[] fixture(String name) {
    return Fixtures.bytes("model/" + name);
  }
}
