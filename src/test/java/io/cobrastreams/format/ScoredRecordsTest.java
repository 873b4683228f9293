package io.cobrastreams.format;

import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static io.cobrastreams.format.Records.singleObject;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** From a record's bytes, through a fitted model, to its prediction. */
class ScoredRecordsTest {
  private static final CobraModel MODEL = train("{'a':%s,'b':%s,'y':%s}");

  /** The first feature runs from 0 to 2, the second from 1 to 3 with its median at 2. */
  private static CobraModel train(String template) {
    RecordDecoder decoder = FormatSettings.defaults().newDecoder();
    List<Row> rows =
        IntStream.range(0, 105)
            .mapToObj(
                i ->
                    String.format(
                        Locale.ROOT,
                        template,
                        i % 21 / 10.0,
                        1 + i % 5 / 2.0,
                        i % 21 + 7 * (i % 5) + i % 2,
                        i % 3))
            .map(text -> decoder.decode(json(text)))
            .toList();
    return new Trainer(TrainingSettings.forLabel("y").machines(List.of("lasso", "ridge")).build())
        .train(rows);
  }

  private static Prediction score(CobraModel model, String record) {
    return model.predict(FormatSettings.defaults().newDecoder().decode(json(record)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'b':2,'a':1}",
        "{'A':1,' b ':2}",
        "{'a':'1','b':2.0}",
        "{'a':1e0,'b':2,'extra':9}",
        "{'a':1,'b':2,'y':1000}",
        "\ufeff{'a':1,'b':2}\r\n",
        "{'a':{'double':1},'b':{'int':2}}",
        "{'schema':{'type':'struct','fields':[]},'payload':{'a':1,'b':2}}",
        "{'before':null,'after':{'a':1,'b':2},'op':'c','source':{'a':5},'ts_ms':1}",
        "{'before':{'a':0,'b':3},'after':{'db.t.Value':{'a':{'int':1},'b':2}},'op':'u'}",
        "{'schema':{'type':'struct'},'payload':{'before':null,'after':{'a':1,'b':2},'op':'r'}}"
      })
  void everySpellingOfARecordHasTheSamePrediction(String record) {
    assertThat(score(MODEL, record))
        .usingRecursiveComparison()
        .isEqualTo(score(MODEL, "{'a':1,'b':2}"));
  }

  @Test
  void avroWithNullableDecimalAndReorderedFieldsHasTheSamePrediction(@TempDir Path folder)
      throws IOException {
    Schema schema =
        recordOf(
            "B",
            "['null','long']",
            "A",
            "['null',{'type':'bytes','logicalType':'decimal','precision':3,'scale':2}]");
    Files.writeString(folder.resolve("ksql.avsc"), schema.toString());
    RecordDecoder decoder = FormatSettings.builder().schemaFolder(folder).build().newDecoder();

    Row row = decoder.decode(singleObject(record(schema, 2L, ByteBuffer.wrap(new byte[] {100}))));

    assertThat(MODEL.predict(row))
        .usingRecursiveComparison()
        .isEqualTo(score(MODEL, "{'a':1,'b':2}"));
  }

  @Test
  void nestedValuesAreFeaturesThatAFlatRecordCanNameToo() {
    CobraModel nested = train("{'outer':{'inner':%s},'v':[%s],'y':%s}");

    assertThat(score(nested, "{'outer':{'inner':1},'v':[2]}"))
        .usingRecursiveComparison()
        .isEqualTo(score(nested, "{'outer.inner':1,'v[0]':2}"));
    assertThat(score(nested, "{'outer':{'inner':1},'v':[2]}").warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", ",'b':null", ",'b':NaN", ",'b':'NaN'", ",'b':''", ",'b':'NA'", ",'b':'?'"})
  void aGapIsImputedWithAWarningOrRefusedByASetting(String gap) throws IOException {
    String record = "{'a':1" + gap + "}";

    Prediction prediction = score(MODEL, record);

    assertThat(prediction.value()).isEqualTo(score(MODEL, "{'a':1,'b':2}").value());
    assertThat(
            new ObjectMapper()
                .readTree(PredictionEncoder.json().encode(prediction))
                .at("/warnings/0")
                .asText())
        .contains("\"b\"", "imputed");
    assertThatThrownBy(() -> score(MODEL.refusingGaps(), record))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("\"b\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {'c':1}                | "a", "b"
          {}                     | "a", "b"
          {'a':1,'b':'abc'}      | "b" is "abc"
          {'a':1,'b':true}       | "b" is "true"
          {'a':1,'b':Infinity}   | "b" is "Infinity"
          {'a':1,'b':-1e999}     | "b" is "-Infinity"
          {'a':1,'A':1,'b':2}    | "A"
          """)
  void anUnusableRecordIsRefusedWithItsFields(String record, String fields) {
    assertThatThrownBy(() -> score(MODEL, record))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining(fields);
  }

  @Test
  void anUnseenCategoryIsScoredWithAWarning() {
    CobraModel model = train("{'a':%s,'b':%s,'y':%s,'kind':'k%s'}");

    assertThat(score(model, "{'a':1,'b':2,'kind':'new'}").warnings())
        .anyMatch(warning -> warning.contains("\"kind\" is \"new\""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e6", "-1.7e308"})
  void aRecordFarFromAllTrainingRowsHasAFinitePredictionAndAWarning(String far) {
    Prediction prediction = score(MODEL, "{'a':" + far + ",'b':2}");

    assertThat(List.of(prediction.value(), prediction.lower(), prediction.upper()))
        .allMatch(Double::isFinite);
    assertThat(prediction.warnings()).anyMatch(warning -> warning.contains("far outside"));
  }
}
