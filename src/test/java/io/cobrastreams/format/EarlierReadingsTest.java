package io.cobrastreams.format;

import static io.cobrastreams.format.Messages.message;
import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.file.BinaryTables.parquet;
import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static io.cobrastreams.format.file.BinaryTables.styled;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Models that the second release fitted, and records that it read in another way. */
class EarlierReadingsTest {
  @TempDir private Path folder;

  private static Path fixture(String name) throws URISyntaxException {
    return Path.of(EarlierReadingsTest.class.getResource("format-2-" + name + ".cobra").toURI());
  }

  private String predict(String model, byte[] file) throws Exception {
    Cobra.Result result =
        Cobra.run("predict", fixture(model), Files.write(folder.resolve("rows"), file));
    assertThat(result.status()).as(result.out()).isZero();
    return result.out();
  }

  static Stream<Named<byte[]>> files() throws IOException {
    Consumer<Group> event =
        row -> {
          row.append("op", "c")
              .addGroup("after")
              .append("share", 0.5)
              .append("at", 2)
              .append("town", "Lyon");
          row.addGroup("f").append("value", 3);
        };
    return Stream.of(
        Named.of(
            "a sheet's percentage and hours, under a title of two lines",
            styled(
                sheetRow(1, "Sales\nof 2026")
                    + sheetRow(3, "after.share", "after.at", "after.town", "f[0].value")
                    + sheetRow(4, "s='1'><v>0.5</v>", "s='2'><v>2</v>", "THlvbg==", 3),
                9,
                46)),
        Named.of(
            "Parquet's change event, time and bare bytes",
            parquet(
                CompressionCodecName.SNAPPY,
                """
                required binary op (STRING); repeated group f { required int32 value; }
                required group after { required double share; required int32 at (TIME(MILLIS,false)); required binary town; }""",
                List.of(event))),
        Named.of(
            "Debezium's CloudEvent",
            json(
                "{'specversion':'1.0','id':'e','source':'/debezium/mysql/db','type':'t','data':"
                    + "{'after':{'share':0.5,'at':2,'town':'THlvbg=='},'f':[{'value':3}]}}")));
  }

  @ParameterizedTest
  @MethodSource("files")
  void aFileIsReadAsItWasInTheFit(byte[] file) throws Exception {
    assertThat(predict("counts", file))
        .isEqualTo(
            predict(
                "counts", json("after.share,after.at,after.town,f[0].value\n0.5,2,THlvbg==,3")));
  }

  @Test
  void aProtobufMapIsReadByPositionAndAOneofHasItsDefault() throws Exception {
    Files.writeString(
        folder.resolve("row.proto"),
        """
        message Row { optional After after = 1; repeated FEntry f = 2;
          message After { optional double share = 1; oneof o { int32 at = 2 [default = 4]; string town = 3; } }
          message FEntry { option map_entry = true; optional string key = 1; optional double value = 2; } }""");
    RecordDecoder decoder =
        FormatSettings.builder()
            .input(InputFormat.BARE_PROTOBUF)
            .schemaFolder(folder)
            .build()
            .newDecoder();
    CobraModel model = CobraModel.load(fixture("counts"));
    Row row =
        decoder.decode(message(1, message(1, 0.5, 3, "THlvbg=="), 2, message(1, "area", 2, 3.0)));

    assertThat(model.predict(row).value())
        .isEqualTo(
            model
                .predict(
                    Row.of(
                        Map.of(
                            "after.share",
                            0.5,
                            "after.at",
                            4,
                            "after.town",
                            "THlvbg==",
                            "f[0].value",
                            3)))
                .value());
  }

  @Test
  void aSheetsPercentagesAreHistoryAsTheFractionsThatTheyWere() throws Exception {
    String sheet =
        sheetRow(1, "day", "y")
            + sheetRow(2, "2024-03-01", "s='1'><v>0.4</v>")
            + sheetRow(3, "2024-03-02");

    assertThat(predict("shares-by-day", styled(sheet, 9)))
        .isEqualTo(predict("shares-by-day", json("day,y\n2024-03-01,0.4\n2024-03-02,")));
  }

  @Test
  void aModelThatWasFittedOnPercentagesInCsvGetsThemFromASheetToo() throws Exception {
    assertThat(
            predict(
                "percent",
                styled(sheetRow(1, "share", "n") + sheetRow(2, "s='1'><v>0.5</v>", 1), 9)))
        .isEqualTo(predict("percent", json("share,n\n50%,1")));
  }
}
