package io.cobrastreams.format;

import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.avro.PredictionRecord;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EncodersTest {
  private static final Prediction PLAIN =
      new Prediction(
          35.2,
          29.9,
          40.8,
          41,
          "7",
          List.of("lasso", "forest"),
          new double[] {33, 35.9},
          List.of(),
          List.of());
  private static final Prediction EXPLAINED =
      new Prediction(
          -1e-300,
          -2e21,
          0.1 + 0.2,
          300,
          "8",
          List.of("column:\"é\""),
          new double[] {1},
          List.of("line\nbreak", "\\ 日本"),
          List.of(
              new Neighbor(1.5, 0.25, List.of("column:\"é\"")), new Neighbor(2, 0.5, List.of())));

  private final FormatSettings defaults = FormatSettings.defaults();

  private static PredictionEncoder encoder(OutputFormat format) {
    return FormatSettings.builder().output(format).build().newEncoder("predictions");
  }

  @Test
  void jsonHasTheDocumentedFields() {
    assertThat(PredictionEncoder.json().encode(PLAIN))
        .asString(UTF_8)
        .isEqualTo(
            """
            {"prediction":35.2,"lower":29.9,"upper":40.8,"neighbors":41,"model":"7",\
            "machines":{"lasso":33.0,"forest":35.9},"warnings":[]}""");
  }

  @Test
  void avroAsAvroReadsItSaysWhatTheJsonSays() throws IOException {
    GenericRecord read =
        new BinaryMessageDecoder<GenericRecord>(
                GenericData.get(), PredictionRecord.getClassSchema())
            .decode(encoder(OutputFormat.AVRO).encode(EXPLAINED));
    JsonNode json = new ObjectMapper().readTree(PredictionEncoder.json().encode(EXPLAINED));

    assertThat(new ObjectMapper().readTree(read.toString())).isEqualTo(json);
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON", "AVRO", "PROTOBUF"})
  void predictionsOfChangingModelsReadBackTheSame(OutputFormat format) {
    PredictionEncoder encoder = encoder(format);

    for (Prediction prediction : List.of(PLAIN, EXPLAINED, PLAIN)) {
      assertThat(defaults.newPredictionDecoder().decode(encoder.encode(prediction)))
          .usingRecursiveComparison()
          .isEqualTo(prediction);
    }
  }

  @Test
  void everyDoubleSurvivesJson() {
    Random random = new Random(1);
    PredictionEncoder encoder = PredictionEncoder.json();
    for (int trial = 0; trial < 20_000; trial++) {
      double value =
          random.nextGaussian()
              * Math.pow(10, trial % 2 == 0 ? random.nextInt(-4, 9) : random.nextInt(-320, 300));
      Prediction prediction =
          new Prediction(value, 0, 0, 0, "", List.of(), new double[0], List.of(), List.of());

      assertThat(defaults.newPredictionDecoder().decode(encoder.encode(prediction)).value())
          .isEqualTo(value);
    }
  }

  @Test
  void aRowIsNoPrediction() {
    Row row = Row.builder().number("a", 1).build();

    for (byte[] bytes : List.of(RowEncoder.json(row), RowEncoder.avro(row))) {
      assertThatThrownBy(() -> defaults.newPredictionDecoder().decode(bytes))
          .isInstanceOf(BadRecordException.class);
    }
  }

  @Test
  void rowsReadBackTheSameInBothForms() {
    Row row =
        Row.builder()
            .number("v[0]", 0.1 + 0.2)
            .number("huge", Double.POSITIVE_INFINITY)
            .text("zip", "08123")
            .text("\"quoted\".name", "a\tb 日本")
            .text("gap", "NA")
            .build();

    assertThat(cells(defaults.newDecoder().decode(RowEncoder.json(row))))
        .containsExactlyEntriesOf(cells(row));
    assertThat(cells(defaults.newDecoder().decode(RowEncoder.avro(row))))
        .containsExactlyEntriesOf(cells(row));
  }

  @Test
  void numbersFromTextAreSentAsJsonNumbers() {
    assertThat(RowEncoder.json(Row.builder().text("a", "1.50").text("b", "?").build()))
        .isEqualTo(json("{'a':1.50,'b':null}"));
  }

  /** Stored records name their schema by these. A new schema must be read beside the old. */
  @Test
  void ourSchemasKeepTheirFingerprints() {
    assertThat(SchemaNormalization.parsingFingerprint64(PredictionRecord.getClassSchema()))
        .isEqualTo(7005370230782583195L);
    assertThat(Framing.fingerprint(RowEncoder.avro(Row.builder().build())))
        .isEqualTo(8451651941612472726L);
  }
}
