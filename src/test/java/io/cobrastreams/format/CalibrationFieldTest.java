package io.cobrastreams.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.format.file.PredictionWriter;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Readings;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CalibrationFieldTest {
  private static final CobraModel MODEL = Readings.model().knowing(Readings.hours(60, 120));
  private static final Prediction TIMED = MODEL.explain(Readings.row(0, 120), 1);
  private static final Prediction PLAIN =
      new Prediction(1, 0, 2, 3, "1", List.of(), new double[0], List.of(), List.of());
  private static final String CALIBRATION = TIMED.calibration().orElseThrow();

  @ParameterizedTest
  @EnumSource(names = {"JSON", "AVRO", "PROTOBUF"})
  void theCalibrationIsReadBackAndOnlyAModelWithTimeWritesOne(OutputFormat output) {
    FormatSettings formats = FormatSettings.builder().output(output).build();
    PredictionEncoder encoder = formats.newEncoder("any");
    for (Prediction written : List.of(PLAIN, TIMED, PLAIN)) {
      assertThat(formats.newPredictionDecoder().decode(encoder.encode(written)))
          .usingRecursiveComparison()
          .ignoringFields("outcome.blend")
          .isEqualTo(written);
    }
  }

  @Test
  void avroReadsEachKindByItsPublishedSchema() throws IOException {
    PredictionEncoder encoder =
        FormatSettings.builder().output(OutputFormat.AVRO).build().newEncoder("any");
    assertThat(
            read("prediction-with-time", encoder.encode(MODEL.predict(Readings.row(0, 120))))
                .get("calibration"))
        .hasToString(CALIBRATION);
    assertThat(read("prediction", encoder.encode(PLAIN)).get("upper")).isEqualTo(2.0);
  }

  @Test
  void inATableItIsTheLastColumnAndErrorsKeepTheirs() throws IOException {
    StringWriter table = new StringWriter();
    PredictionWriter writer = PredictionWriter.csv(table, MODEL, false);
    writer.write(TIMED);
    writer.writeError("bad");
    List<String> lines = table.toString().lines().toList();
    assertThat(lines.get(0)).endsWith(",warnings,error,calibration");
    assertThat(lines.get(1)).endsWith(",," + CALIBRATION);
    assertThat(lines.get(2)).endsWith(",bad,");
  }

  private static GenericRecord read(String name, byte[] bytes) throws IOException {
    Schema schema = new Schema.Parser().parse(new File("schemas/" + name + ".avsc"));
    return new BinaryMessageDecoder<GenericRecord>(GenericData.get(), schema).decode(bytes);
  }
}
