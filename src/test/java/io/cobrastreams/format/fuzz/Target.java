package io.cobrastreams.format.fuzz;

import static io.cobrastreams.format.Messages.message;
import static io.cobrastreams.format.Records.body;
import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.framed;
import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.AvroRows;
import io.cobrastreams.format.file.BinaryTables;
import io.cobrastreams.format.file.FileRow;
import io.cobrastreams.format.file.FileSettings;
import io.cobrastreams.format.file.RowReader;
import io.cobrastreams.format.file.Tables;
import io.cobrastreams.format.json.DeclaredType;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.protobuf.ProtobufSchema;
import io.cobrastreams.http.Tensors;
import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.model.Uncalibrated;
import io.cobrastreams.testing.OwnModels;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** The doors through which bytes come in. Any bytes must give a value or a clear refusal. */
public enum Target {
  RECORDS {
    @Override
    List<byte[]> seeds() {
      Prediction prediction =
          new Prediction(1, 0, 2, 3, "7", List.of("m"), new double[] {1}, List.of("w"), List.of());
      return List.of(
          json("{'a':-1.5e3,'b':'x','c':null,'d':true}"),
          json("{'a':{'double':1},'v':[1,[2,{'w':NaN}]]}"),
          json(CHANGE_EVENT),
          framed(1, json("{'a':1}")),
          RowEncoder.avro(ROW),
          body(avroRecord()),
          json(
              "{'specversion':'1.0','id':'e','source':'s','type':'t','data':{'a':{'$date':{'$numberLong':'1'}},'b':{'scale':1,'value':'GQ=='}}}"),
          json("{'after':'{\\'a\\':{\\'$numberInt\\':\\'1\\'}}','source':{},'op':'c'}"),
          json(
              "{'specversion':'1.0','id':'e','source':'s','type':'t','iodebeziumop':'c','data_base64':'eyJhZnRlciI6eyJhIjoxfX0='}"),
          json(
              "{'a':{'$timestamp':{'t':60,'i':1}},'b':{'$numberDecimal':'2.5'},'c':{'$binary':{'base64':'AQ=='}}}"),
          PredictionEncoder.json().encode(prediction),
          FormatSettings.builder()
              .output(OutputFormat.AVRO)
              .build()
              .newEncoder("out")
              .encode(prediction));
    }

    @Override
    void read(byte[] bytes) {
      orRefusal(BadRecordException.class, () -> checkRoundTrip(DECODER.decode(bytes)));
      orRefusal(BadRecordException.class, () -> DECODER.decode(bytes, bytes));
      DECODER.plainKey(bytes, "topic");
      orRefusal(BadRecordException.class, () -> DECODER.decodeNumber(bytes, null));
      orRefusal(
          BadRecordException.class,
          () -> AVRO.read(new AvroInput(bytes, 0), Row.builder(), change -> {}));
      orRefusal(
          BadRecordException.class,
          () -> FormatSettings.defaults().newPredictionDecoder().decode(bytes));
    }
  },

  PROTOBUF {
    @Override
    List<byte[]> seeds() {
      byte[] inner = message(2, "text", 4, message(1, 60, 2, 5), 6, 1);
      return List.of(
          message(
              1,
              1.5,
              3,
              message(1, "k", 2, inner),
              5,
              message(1, message(1, "v", 2, message(2, 2.5))),
              7,
              new byte[] {1, 2}),
          ArrayUtils.insert(0, inner, (byte) 0),
          json(PROTO));
    }

    @Override
    void read(byte[] bytes) {
      JsonRows rows = new JsonRows(Row.builder());
      orRefusal(
          BadRecordException.class,
          () -> rows.read(MESSAGES.read(bytes, 0).json(), DeclaredType.NONE, change -> {}));
      orRefusal(BadRecordException.class, () -> MESSAGES.readIndexed(bytes, 0));
      orRefusal(
          BadRecordException.class,
          () -> ProtobufSchema.of(new String(bytes, UTF_8), Map.of()).read(new byte[0], 0));
    }
  },

  FILES {
    @Override
    List<byte[]> seeds() throws IOException {
      List<byte[]> seeds = new ArrayList<>();
      seeds.add(json("Title\n\na,b,c\n1.5,'x, ''y''\nz',NA\n2,é,'1,250.5'\n"));
      seeds.add("sep=;\r\na;b\r\n1,5;1.250\r\n".getBytes(UTF_16));
      seeds.add(json("{'a':1}\n" + CHANGE_EVENT.replace("\n", "") + "\n"));
      seeds.add(json("[{'a':1,'v':[2]},\n{'a':'x'}]"));
      for (String codec : List.of("null", "deflate", "snappy", "zstandard", "bzip2")) {
        seeds.add(Tables.avro(codec, avroRecord(), avroRecord()));
      }
      seeds.add(json("{'columns':['a','b'],'index':[0,1],'data':[[1,'x'],[3,null]]}"));
      seeds.add(json("{'a':{'0':1,'1':3},'b':{'0':'x','1':null}}"));
      seeds.add(json("{'0':{'a':1,'b':'x'},'1':{'a':3,'b':null}}"));
      seeds.add(json("{'schema':{'fields':[],'primaryKey':['index']},'data':[{'index':0,'a':1}]}"));
      seeds.add(BinaryTables.gzip(json("a,b\n1,2\n")));
      seeds.add(
          BinaryTables.xlsx(
              sheetRow(1, "a", "b") + sheetRow(2, "s='1'><v>46023</v>", "t='s'><v>0</v>")));
      for (CompressionCodecName codec :
          List.of(CompressionCodecName.UNCOMPRESSED, CompressionCodecName.SNAPPY)) {
        seeds.add(
            BinaryTables.parquet(
                codec,
                "optional binary t (STRING); repeated int32 v (DATE);",
                Collections.nCopies(3, row -> row.append("t", "x").append("v", 1).append("v", 2))));
      }
      return seeds;
    }

    @Override
    void read(byte[] bytes) {
      orRefusal(
          CobraException.class,
          () -> {
            try (RowReader reader =
                RowReader.open("file", new ByteArrayInputStream(bytes), FileSettings.DETECT)) {
              for (FileRow row = reader.next(); row != null; row = reader.next()) {
                orRefusal(BadRecordException.class, row::row);
              }
            }
          });
    }
  },

  TENSORS {
    @Override
    List<byte[]> seeds() {
      return List.of(
          Tensors.request(Tensors.binary("x", "FP32", List.of(2, 2), 16), new byte[16]),
          Tensors.request(
              String.join(
                  ",",
                  Tensors.binary("a", "BYTES", List.of(2), 11),
                  "{'name':'b','shape':[2,1],'datatype':'FP64','data':[[1.5],[null]]}",
                  Tensors.binary("v", "UINT64", List.of(2), 16)),
              HexFormat.of().parseHex("0300000072656400000000" + "ff".repeat(16))));
    }

    @Override
    void read(byte[] bytes) {
      orRefusal(CobraException.class, () -> Tensors.rows(bytes));
    }
  },

  MODELS {
    @Override
    List<byte[]> seeds() {
      List<Row> rows =
          IntStream.range(0, Trainer.MIN_ROWS)
              .mapToObj(i -> Row.of(Map.of("a", i, "b", "k" + i % 2, "c", i % 7, "y", i + i % 7)))
              .toList();
      return List.of("lasso,tree,column:c", "knn,kernel").stream()
          .map(machines -> TrainingSettings.forLabel("y").machines(List.of(machines.split(","))))
          .map(
              settings ->
                  new Trainer(settings.gridSize(2).threads(1).build()).train(rows).toBytes())
          .toList();
    }

    @Override
    void read(byte[] bytes) {
      orRefusal(CobraException.class, () -> CobraModel.fromBytes(bytes));
      // The checksum stops nearly all damage. Mend it, so that the parser behind it is reached.
      byte[] mended = withChecksum(bytes);
      orRefusal(CobraException.class, () -> CobraModel.fromBytes(mended).explain(ROW, 2));
    }
  },

  LIGHTGBM {
    @Override
    List<byte[]> seeds() {
      return Stream.of("lightgbm-number.txt", "lightgbm-ordered.txt")
          .map(OwnModels::bytes)
          .toList();
    }

    @Override
    void read(byte[] bytes) {
      readImported(bytes);
    }
  },

  XGBOOST {
    @Override
    List<byte[]> seeds() {
      return Stream.of("xgboost-number.json", "xgboost-many.json").map(OwnModels::bytes).toList();
    }

    @Override
    void read(byte[] bytes) {
      readImported(bytes);
    }
  },

  ONNX {
    @Override
    List<byte[]> seeds() {
      return Stream.of("onnx-two.onnx", "onnx-tensor.onnx").map(OwnModels::bytes).toList();
    }

    @Override
    void read(byte[] bytes) {
      readImported(bytes);
    }
  };

  private static final String CHANGE_EVENT =
      """
      {'schema':{'type':'struct','fields':[{'field':'after','fields':[
      {'field':'a','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}},
      {'field':'b','name':'io.debezium.time.Date'}]}]},
      'payload':{'before':null,'after':{'a':'ZA==','b':1},'op':'c'}}""";
  private static final String PROTO =
      """
      syntax = "proto3"; import "google/protobuf/timestamp.proto"; import "google/protobuf/struct.proto";
      message M { double a = 1; optional string b = 2; map<string, M> m = 3; google.protobuf.Timestamp t = 4;
      google.protobuf.Struct s = 5; oneof o { K k = 6; } repeated uint64 v = 7; enum K { X = 0; Y = 1; } }""";
  private static final ProtobufSchema MESSAGES = ProtobufSchema.of(PROTO, Map.of());
  private static final Row ROW =
      Row.builder().number("a", 1).text("b", "k1").number("c", 2).build();
  private static final Row HOUSE = OwnModels.houses(1, 1, Double::toString).get(0);
  private static final Schema SCHEMA =
      recordOf(
          "a", "['null','float','string','boolean']",
          "d", "{'type':'bytes','logicalType':'decimal','precision':4,'scale':2}",
          "t", "{'type':'long','logicalType':'timestamp-micros'}",
          "m", "{'type':'map','values':{'type':'array','items':['null','Reading']}}");
  private static final AvroRows AVRO = new AvroRows(SCHEMA);
  private static final RecordDecoder DECODER = FormatSettings.defaults().newDecoder();

  /** Returns valid inputs, from which the damaged ones are made. */
  abstract List<byte[]> seeds() throws IOException;

  /** Reads the bytes, and throws only if that ends in neither a value nor a clear refusal. */
  abstract void read(byte[] bytes);

  /** Jazzer's entry point. The first byte chooses the target, so that one run serves them all. */
  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length > 0) {
      values()[Math.floorMod(input[0], values().length)].read(
          Arrays.copyOfRange(input, 1, input.length));
    }
  }

  private static void readImported(byte[] bytes) {
    orRefusal(
        CobraException.class,
        () -> {
          ImportedFile file = new ImportedFile("file", bytes);
          try {
            Uncalibrated.of(file);
            file.outputs(HOUSE);
          } finally {
            file.model().release();
          }
        });
  }

  private static GenericRecord avroRecord() {
    ByteBuffer decimal = ByteBuffer.wrap(new byte[] {100});
    GenericRecord inner = record(SCHEMA, "text", decimal, 1L, Map.of());
    return record(SCHEMA, 1.5f, decimal, 1L << 50, Map.of("k", List.of(inner)));
  }

  private static void orRefusal(Class<? extends CobraException> expected, Runnable reading) {
    try {
      reading.run();
    } catch (CobraException refusal) {
      String message = refusal.getMessage();
      if (!expected.isInstance(refusal) || message.isBlank() || message.length() > 2_000) {
        throw new AssertionError("An unclear refusal", refusal);
      }
    }
  }

  /** What was read once must read the same after it is passed on. */
  private static void checkRoundTrip(Row row) {
    // Half a surrogate pair cannot be written as UTF-8.
    if (row == null || row.toString().chars().anyMatch(c -> Character.isSurrogate((char) c))) {
      return;
    }
    Row again = DECODER.decode(RowEncoder.avro(row));
    if (again == null || !cells(again).equals(cells(row))) {
      throw new AssertionError(row + " came back as " + again);
    }
  }

  private static byte[] withChecksum(byte[] bytes) {
    byte[] mended = bytes.clone();
    int body = bytes.length - Integer.BYTES;
    if (body > 0) {
      CRC32C checksum = new CRC32C();
      checksum.update(bytes, 0, body);
      ByteBuffer.wrap(mended).putInt(body, (int) checksum.getValue());
    }
    return mended;
  }
}
