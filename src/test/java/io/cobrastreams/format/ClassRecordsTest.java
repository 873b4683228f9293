package io.cobrastreams.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.avro.ClassPredictionRecord;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.format.avro.AvroPredictionEncoder;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.util.List;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ClassRecordsTest {
  private static final Prediction PLAIN =
      new Prediction(
          new Classification(
              "churn", new Classes(List.of("no", "yes")), new double[] {0.25, 0.75}, 0.3),
          41,
          "7",
          List.of(),
          List.of(),
          null);
  private static final Prediction FULL =
      new Prediction(
          new Classification(
              "y",
              new Classes(List.of("-1", "\"é\"", "z")),
              new double[] {0.375, 0.125, 0.5},
              0.375),
          3,
          "8",
          List.of("odd"),
          List.of(new Neighbor(1, 0.5, List.of("kernel"))),
          "fit");
  private static final Prediction NUMBER =
      new Prediction(1, 0, 2, 3, "9", List.of("ridge"), new double[] {1}, List.of(), List.of());

  @Test
  void jsonHasTheDocumentedFields() {
    assertThat(json(PLAIN))
        .isEqualTo(
            """
            {"class":"yes","probabilities":{"no":0.25,"yes":0.75},"candidates":["yes"],\
            "label":"churn","neighbors":41,"model":"7","warnings":[]}""");
  }

  @Test
  void avroAsAvroReadsItSaysWhatTheJsonSays() throws IOException {
    GenericRecord read =
        new BinaryMessageDecoder<GenericRecord>(
                GenericData.get(), ClassPredictionRecord.getClassSchema())
            .decode(encoder(OutputFormat.AVRO).encode(FULL));

    assertThat(new ObjectMapper().readTree(read.toString()))
        .isEqualTo(new ObjectMapper().readTree(json(FULL)));
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON", "AVRO", "PROTOBUF", "CONFLUENT"})
  void classesAndNumbersInTurnReadBackTheSame(OutputFormat format) {
    PredictionEncoder encoder =
        format == OutputFormat.CONFLUENT
            ? new AvroPredictionEncoder(schema -> Framing.confluent(1))::encode
            : encoder(format);
    for (Prediction prediction : List.of(PLAIN, NUMBER, FULL, PLAIN)) {
      assertThat(
              json(
                  FormatSettings.defaults()
                      .newPredictionDecoder()
                      .decode(encoder.encode(prediction))))
          .isEqualTo(json(prediction));
    }
  }

  private static PredictionEncoder encoder(OutputFormat format) {
    return FormatSettings.builder().output(format).build().newEncoder("predictions");
  }

  private static String json(Prediction prediction) {
    return new String(PredictionEncoder.json().encode(prediction), UTF_8);
  }
}
