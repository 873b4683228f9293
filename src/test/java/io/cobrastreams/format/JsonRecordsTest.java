package io.cobrastreams.format;

import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Limits;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonRecordsTest {
  private final RecordDecoder decoder = FormatSettings.defaults().newDecoder();

  private Map<String, Object> decode(String text) {
    return cells(decoder.decode(json(text)));
  }

  @Test
  void nestedValuesAreNamedByTheirPath() {
    assertThat(decode("{'outer':{'inner':1},'v':[2,[3]],'w':[{'x':'red'}],'on':true}"))
        .isEqualTo(
            Map.of("outer.inner", 1.0, "v[0]", 2.0, "v[1][0]", 3.0, "w[0].x", "red", "on", "true"));
  }

  @Test
  void unionTagsOfEveryKindAreDropped() {
    assertThat(decode("{'v':{'array':[{'long':1}]},'p':{'com.acme.Point':{'x':{'float':2}}}}"))
        .isEqualTo(Map.of("v[0]", 1.0, "p.x", 2.0));
  }

  @Test
  void fieldsThatOnlyResembleTagsOrEnvelopesAreFeatures() {
    assertThat(decode("{'at':{'long':2,'lat':48}}")).containsOnlyKeys("at.long", "at.lat");
    assertThat(decode("{'before':1,'after':2,'op':'d','v':[1]}")).containsEntry("after", 2.0);
    assertThat(decode("{'schema':3,'payload':{'kg':4}}")).containsOnlyKeys("schema", "payload.kg");
  }

  @Test
  void connectDecimalsAndDatesAreReadByTheirSchema() {
    String record =
        """
        {'payload': {'price':'/5w=', 'rate':{'scale':1,'value':'GQ=='}, 'day':19000, 'id':'AQ=='},
         'schema': {'type':'struct','fields':[
           {'field':'price','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}},
           {'field':'rate','name':'io.debezium.data.VariableScaleDecimal'},
           {'field':'day','name':'io.debezium.time.Date'},
           {'field':'id','type':'bytes'}]}}""";

    assertThat(decode(record))
        .isEqualTo(Map.of("price", -1.0, "rate", 2.5, "day", "2022-01-08", "id", "AQ=="));
  }

  @Test
  void integersTooLongForADoubleKeepTheirDigits() {
    assertThat(decoder.decode(json("{'id':9007199254740993}")).text(0))
        .isEqualTo("9007199254740993");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'before':{'a':1},'after':null,'op':'d'}",
        "{'source':{'table':'t'},'op':'t'}",
        "{'schema':{'type':'struct'},'payload':{'before':{'a':1},'after':null,'op':'d'}}",
        "{'schema':null,'payload':null}",
        "{'a':1,'__deleted':'true'}"
      })
  void deletesGiveNoRow(String record) {
    assertThat(decoder.decode(json(record))).isNull();
  }

  @Test
  void aRecordOneBytePastAMebibyteIsRefused() {
    String atTheLimit = "{'a':1}" + " ".repeat(Limits.RECORD_BYTES - 7);

    assertThat(decode(atTheLimit)).containsOnlyKeys("a");
    assertThat(catchThrowableOfType(BadRecordException.class, () -> decode(atTheLimit + " ")))
        .hasMessageContaining("limit of 1 MiB");
  }

  @Test
  void aTombstoneGivesNoRow() {
    assertThat(decoder.decode(null)).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {oops                                  | UNREADABLE     | not valid JSON at byte
          ``                                     | UNREADABLE     | no bytes
          ` `                                    | UNREADABLE     | blank
          {'a':1                                 | UNREADABLE     | end-of-input
          {'a':1}{'a':2}                         | UNREADABLE     | Trailing token
          [1,2]                                  | UNREADABLE     | a JSON array
          null                                   | UNREADABLE     | a JSON null
          1,2                                    | UNREADABLE     | not valid JSON
          {'a':1,'a':2}                          | AMBIGUOUS_NAME | 'a'
          {'op':'c','source':{},'after':null}    | UNREADABLE     | no row
          {'op':'x','after':{'a':1}}             | UNREADABLE     | unknown op
          """)
  void anUnreadableRecordIsRefusedAndTheNextIsRead(String record, Reason reason, String cause) {
    BadRecordException refusal =
        catchThrowableOfType(BadRecordException.class, () -> decode(record));

    assertThat(refusal)
        .hasMessageContaining(cause)
        .hasMessageNotContainingAny("jackson", "`", "\n");
    assertThat(refusal.reason()).isEqualTo(reason);
    assertThat(decode("{'b':2}")).isEqualTo(Map.of("b", 2.0));
  }

  @Test
  void aLabelMayBeABareNumber() {
    assertThat(decoder.decodeNumber(json("12.5\n"), null)).isEqualTo(12.5);
    assertThat(decoder.decodeNumber(json("'-3'"), null)).isEqualTo(-3);
    assertThat(decoder.decodeNumber(json("{'y':1}"), null)).isNaN();
  }
}
