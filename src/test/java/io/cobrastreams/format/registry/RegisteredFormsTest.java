package io.cobrastreams.format.registry;

import static io.cobrastreams.format.Messages.message;
import static io.cobrastreams.format.Records.body;
import static io.cobrastreams.format.Records.framed;
import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static io.cobrastreams.format.registry.MockRegistry.entry;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.WrappersProto;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.model.Prediction;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Protobuf, JSON Schema, contexts and keys, as Confluent's clients frame them. */
class RegisteredFormsTest {
  @AutoClose private static final MockRegistry REGISTRY = new MockRegistry();

  private final FormatSettings.Builder settings =
      FormatSettings.builder()
          .registry(
              new SchemaRegistry(
                  RegistrySettings.at(REGISTRY.url()).withTimeout(Duration.ofSeconds(30))));
  private final RecordDecoder decoder = settings.build().newDecoder();

  @BeforeEach
  void serveAProtobufSchemaWithAReference() {
    REGISTRY.reset();
    ObjectNode schema =
        proto(
            """
            import "unit.proto"; message First { int32 first = 1; }
            message Second { map<string, Unit> m = 2; int32 second = 1; message A {} message B { int32 inner = 1; } }""");
    schema
        .withArray("references")
        .addObject()
        .put("name", "unit.proto")
        .put("subject", "unit")
        .put("version", 1);
    REGISTRY.serveJson("/schemas/ids/1", schema);
    REGISTRY.serveJson("/subjects/unit/versions/1?deleted=true", proto("message Unit {}"));
  }

  private static ObjectNode proto(String text) {
    return entry("syntax = \"proto3\"; " + text).put("schemaType", "PROTOBUF");
  }

  @ParameterizedTest
  @CsvSource({"00, first", "0200, first", "0202, second", "040202, inner", "0101, second"})
  void messageIndexesChooseTheMessageInFrontOrInAHeader(String indexes, String field) {
    byte[] frame = framed(1, HexFormat.of().parseHex(indexes));

    assertThat(decoder.decode(ArrayUtils.addAll(frame, message(1, 5))))
        .hasToString("{" + field + "=5}");
    assertThat(decoder.decode(new byte[0], frame)).hasToString("{" + field + "=0}");
  }

  @Test
  void anIndexThatTheSchemaLacksIsRefused() {
    assertThatThrownBy(() -> decoder.decode(framed(1, new byte[] {2, 8})))
        .hasMessageContaining("does not have");
  }

  @Test
  void aSchemaRegisteredAsADescriptorIsReadAndAWrapperMayBeALabel() {
    String descriptor =
        Base64.getEncoder().encodeToString(WrappersProto.getDescriptor().toProto().toByteArray());
    REGISTRY.serveJson("/schemas/ids/2", entry(descriptor).put("schemaType", "PROTOBUF"));

    assertThat(
            decoder.decodeNumber(framed(2, ArrayUtils.insert(0, message(1, 2.5), (byte) 0)), null))
        .isEqualTo(2.5);
  }

  @Test
  void aJsonSchemaShowsWhichTextsAreDecimalsAndWhichNumbersDates() {
    String schema =
        """
        {'type':'object','properties':{'fee':{'oneOf':[{'type':'null'},{'$ref':'#/definitions/Fee'}]},
          'day':{'type':'integer','title':'org.apache.kafka.connect.data.Date'}},
         'definitions':{'Fee':{'title':'org.apache.kafka.connect.data.Decimal','connect.parameters':{'scale':'2'}}}}""";
    REGISTRY.serveJson(
        "/schemas/ids/3", entry(schema.replace('\'', '"')).put("schemaType", "JSON"));

    Row row = decoder.decode(framed(3, json("{'fee':'fQ==','day':1,'n':2}")));

    assertThat(row).hasToString("{fee=1.25, day=1970-01-02, n=2}");
    assertThat(row.literal()).hasToString("{fee=fQ==, day=1, n=2}");
  }

  @Test
  void anIdMeansWhatItDoesInTheContextOfItsTopicsSubject() {
    REGISTRY.serve("/schemas/ids/4", recordOf("usual", "'int'"));
    REGISTRY.serve("/schemas/ids/4?subject=linked-value", recordOf("linked", "'int'"));
    byte[] record = framed(4, new byte[] {2});

    assertThat(decoder.from("linked").decode(record)).hasToString("{linked=1}");
    assertThat(decoder.from("other").decode(record)).hasToString("{usual=1}");
  }

  @Test
  void oneIdUnderTwoKeySchemasIsOneKey() {
    Schema key = recordOf("id", "'long'");
    REGISTRY.serve("/schemas/ids/5", key);
    REGISTRY.serve("/schemas/ids/6", key.toString().replace("Reading", "Key"));
    byte[] aPlainLong = {0, 0, 0, 0, 0, 0, 0, 7};

    for (int id : List.of(5, 6)) {
      assertThat(decoder.plainKey(framed(id, body(record(key, 7L))), "t"))
          .asString(UTF_8)
          .isEqualTo("{\"id\":7}");
    }
    assertThat(decoder.plainKey(aPlainLong, "t")).isSameAs(aPlainLong);
  }

  @ParameterizedTest
  @CsvSource({"CONFLUENT_JSON, JSON, 7b", "CONFLUENT_PROTOBUF, PROTOBUF, 00"})
  void aPredictionRegistersItsSchemaAndReadsBack(OutputFormat format, String type, String first) {
    Prediction prediction =
        new Prediction(1, 0, 2, 3, "7", List.of("lasso"), new double[] {1}, List.of(), List.of());
    REGISTRY.accept("out-value", 9);
    FormatSettings formats = settings.output(format).build();

    byte[] bytes = formats.newEncoder("out").encode(prediction);

    assertThat(bytes).startsWith(framed(9, HexFormat.of().parseHex(first)));
    assertThat(REGISTRY.posted()).contains("\"schemaType\":\"" + type + "\"");
    assertThat(formats.newPredictionDecoder().decode(bytes))
        .usingRecursiveComparison()
        .isEqualTo(prediction);
  }
}
