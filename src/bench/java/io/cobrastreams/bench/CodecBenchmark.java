package io.cobrastreams.bench;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.cobrastreams.avro.PredictionRecord;
import io.cobrastreams.bench.Records.Format;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.json.FlatJsonScanner;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Each of our own readers and writers, beside the library that could do its work. */
@State(Scope.Thread)
public class CodecBenchmark {
  private static final int RECORDS = 1 << 12;

  @Param("")
  public String rowsFile;

  @Param("")
  public String modelFile;

  private final Row.Builder builder = Row.builder();
  private final FlatJsonScanner scanner = new FlatJsonScanner(builder);
  private final JsonRows jackson = new JsonRows(builder);
  private final ByteArrayOutputStream written = new ByteArrayOutputStream();
  private final JsonFactory generators =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();
  private final PredictionEncoder jsonEncoder = PredictionEncoder.json();
  private PredictionEncoder avroEncoder;
  private RecordDecoder avroDecoder;
  private BinaryMessageDecoder<GenericRecord> avro;
  private GenericRecord reused;
  private byte[][] jsonRecords;
  private byte[][] avroRecords;
  private Prediction[] predictions;
  private int next;

  /** Makes the records, and refuses to time two that give different results. */
  @Setup
  public void prepare() throws Exception {
    Path file = Path.of(rowsFile);
    Records records = new Records(file, 1);
    FormatSettings formats =
        FormatSettings.builder()
            .schemaFolder(records.schemaFolder(file.getParent()))
            .output(OutputFormat.AVRO)
            .build();
    avroDecoder = formats.newDecoder();
    avroEncoder = formats.newEncoder("predictions");
    avro = new BinaryMessageDecoder<>(GenericData.get(), records.schema());
    jsonRecords = many(records, Format.JSON);
    avroRecords = many(records, Format.AVRO);
    CobraModel model = CobraModel.load(Path.of(modelFile));
    predictions =
        Stream.generate(records::next)
            .limit(RECORDS)
            .map(model::predict)
            .toArray(Prediction[]::new);

    requireAlike(this::readJson, this::readJsonByLibrary, String::valueOf);
    requireAlike(this::readAvro, this::readAvroByLibrary, String::valueOf);
    requireAlike(this::writeJson, this::writeJsonByLibrary, Arrays::toString);
    requireAlike(this::writeAvro, this::writeAvroByLibrary, Arrays::toString);
  }

  @Benchmark
  public Row readJson() {
    return scanner.scan(jsonRecords[next()], 0);
  }

  @Benchmark
  public Row readJsonByLibrary() {
    return jackson.read(jsonRecords[next()], 0, change -> {});
  }

  @Benchmark
  public Row readAvro() {
    return avroDecoder.decode(avroRecords[next()]);
  }

  @Benchmark
  public Row readAvroByLibrary() throws IOException {
    reused = avro.decode(avroRecords[next()], reused);
    for (Schema.Field field : reused.getSchema().getFields()) {
      builder.number(field.name(), (Double) reused.get(field.pos()));
    }
    return builder.build();
  }

  @Benchmark
  public byte[] writeJson() {
    return jsonEncoder.encode(predictions[next()]);
  }

  @Benchmark
  public byte[] writeJsonByLibrary() throws IOException {
    Prediction prediction = predictions[next()];
    written.reset();
    try (JsonGenerator json = generators.createGenerator(written)) {
      json.writeStartObject();
      json.writeNumberField("prediction", prediction.value());
      json.writeNumberField("lower", prediction.lower());
      json.writeNumberField("upper", prediction.upper());
      json.writeNumberField("neighbors", prediction.neighbors());
      json.writeStringField("model", prediction.model());
      json.writeObjectFieldStart("machines");
      for (int machine = 0; machine < prediction.machines().size(); machine++) {
        json.writeNumberField(prediction.machines().get(machine), prediction.output(machine));
      }
      json.writeEndObject();
      json.writeArrayFieldStart("warnings");
      for (String warning : prediction.warnings()) {
        json.writeString(warning);
      }
    }
    return written.toByteArray();
  }

  @Benchmark
  public byte[] writeAvro() {
    return avroEncoder.encode(predictions[next()]);
  }

  @Benchmark
  public byte[] writeAvroByLibrary() throws IOException {
    Prediction prediction = predictions[next()];
    Map<String, Double> outputs = new LinkedHashMap<>();
    for (int machine = 0; machine < prediction.machines().size(); machine++) {
      outputs.put(prediction.machines().get(machine), prediction.output(machine));
    }
    return new PredictionRecord(
            prediction.value(),
            prediction.lower(),
            prediction.upper(),
            prediction.neighbors(),
            prediction.model(),
            outputs,
            prediction.warnings(),
            List.of())
        .toByteBuffer()
        .array();
  }

  private static byte[][] many(Records records, Format format) {
    return Stream.generate(() -> records.next(format)).limit(RECORDS).toArray(byte[][]::new);
  }

  private <T> void requireAlike(Callable<T> ours, Callable<T> theirs, Function<T, String> spelling)
      throws Exception {
    next = 0;
    String own = spelling.apply(ours.call());
    next = 0;
    String other = spelling.apply(theirs.call());
    Checks.require(own.equals(other), own + " is not " + other);
  }

  private int next() {
    return next++ & (RECORDS - 1);
  }
}
