package io.cobrastreams.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.explanation.KnownEffects;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.avro.PredictionSchemas;
import io.cobrastreams.format.file.PredictionWriter;
import io.cobrastreams.format.registry.MockRegistry;
import io.cobrastreams.format.registry.RegistrySettings;
import io.cobrastreams.format.registry.SchemaRegistry;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ExplanationFieldsTest {
  private static final Row RECORD =
      Row.of(Map.of("area", 0, "age", 0.5, "town", "Nice", "noise", 0));
  private static final CobraModel MODEL = KnownEffects.linear(false);
  private static final Prediction NUMBER = MODEL.explain(RECORD, 2);
  private static final Prediction CLASS = KnownEffects.linear(true).explain(RECORD, 2);

  @ParameterizedTest
  @EnumSource(names = {"JSON", "EXPLAINED_AVRO", "PROTOBUF"})
  void anExplanationIsReadBackWhole(OutputFormat output) {
    assertReadBack(encoder(output));
  }

  @Test
  void soIsOneInAvroBehindARegistrysId() {
    try (MockRegistry registry = new MockRegistry()) {
      SchemaRegistry client = new SchemaRegistry(RegistrySettings.at(registry.url()));
      registry.accept("out-value", 7);
      assertReadBack(
          FormatSettings.builder()
              .output(OutputFormat.EXPLAINED_CONFLUENT)
              .registry(client)
              .build()
              .newEncoder("out"));
    }
  }

  @Test
  void aConsumerThatKnowsOnlyTheReleasedSchemaStillReadsAvro() throws IOException {
    GenericRecord read =
        decoder(PredictionSchemas.PLAIN).decode(encoder(OutputFormat.AVRO).encode(NUMBER));
    assertThat((List<?>) read.get("closest")).hasSize(2);
  }

  @Test
  void avroResolvesTheExplainedSchemasToThePlainOnes() throws IOException {
    BinaryMessageDecoder<GenericRecord> numbers = decoder(PredictionSchemas.PLAIN);
    numbers.addSchema(PredictionSchemas.EXPLAINED);
    BinaryMessageDecoder<GenericRecord> classes = decoder(PredictionSchemas.OF_CLASSES);
    classes.addSchema(PredictionSchemas.EXPLAINED_CLASSES);
    PredictionEncoder encoder = encoder(OutputFormat.EXPLAINED_AVRO);
    assertThat(numbers.decode(encoder.encode(NUMBER)).get("prediction")).isEqualTo(NUMBER.value());
    assertThat(classes.decode(encoder.encode(CLASS)).get("class"))
        .hasToString(CLASS.classification().predicted());
  }

  @Test
  void inATableTheNewColumnsFollowTheOldAndAddUp() throws IOException {
    StringWriter table = new StringWriter();
    PredictionWriter writer = PredictionWriter.csv(table, MODEL, true);
    writer.write(NUMBER);
    writer.writeError("bad");
    List<CSVRecord> lines =
        CSVFormat.RFC4180.parse(new StringReader(table.toString())).getRecords();
    assertThat(lines.get(0).toList())
        .endsWith(
            "closest",
            "warnings",
            "error",
            "baseline",
            "contributions.area",
            "contributions.age",
            "contributions.town",
            "contributions.noise",
            "closest.json");
    assertThat(
            lines.get(1).toList().subList(10, 15).stream().mapToDouble(Double::parseDouble).sum())
        .isCloseTo(NUMBER.value(), within(1e-9));
    assertThat(lines.get(1).get(15)).contains("\"key\":\"" + NUMBER.closest().get(0).key());
    assertThat(lines.get(2).toList()).hasSize(16).element(9).isEqualTo("bad");
  }

  private static void assertReadBack(PredictionEncoder encoder) {
    for (Prediction written : List.of(NUMBER, CLASS)) {
      Prediction read = new PredictionDecoder().decode(encoder.encode(written));
      assertThat(read.explanation()).isPresent().isEqualTo(written.explanation());
      assertThat(read.closest()).hasSize(2).isEqualTo(written.closest());
      assertThat(read.calibration()).isEmpty();
    }
  }

  private static PredictionEncoder encoder(OutputFormat output) {
    return FormatSettings.builder().output(output).build().newEncoder("any");
  }

  private static BinaryMessageDecoder<GenericRecord> decoder(Schema schema) {
    return new BinaryMessageDecoder<>(GenericData.get(), schema);
  }
}
