package io.cobrastreams.model;

import io.cobrastreams.bench.Records;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.model.stored.ModelContent;
import io.cobrastreams.model.stored.ModelFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One record from bytes to bytes, whole and stage by stage. Threads share only the model. */
@State(Scope.Thread)
public class RecordBenchmark {
  private static final int RECORDS = 1 << 12;

  @Param("")
  public String rowsFile;

  @Param({"JSON", "AVRO"})
  public String format;

  private RecordDecoder decoder;
  private PredictionEncoder encoder;
  private byte[][] values;
  private Row[] rows;
  private double[][] vectors;
  private Prediction[] predictions;
  private final List<String> warnings = new ArrayList<>();
  private int next;

  /** The model, and the one of its machines that {@link #machine} runs. */
  @State(Scope.Benchmark)
  public static class Shared {
    @Param("")
    public String modelFile;

    @Param("0")
    public int machineIndex;

    CobraModel model;
    Machine machine;

    @Setup
    public void load() throws IOException {
      ModelContent content = ModelFormat.read(Files.readAllBytes(Path.of(modelFile)));
      FittedModel fit = content.fit();
      model = CobraModel.of(fit, content.labels());
      machine = ((Regressor) fit.predictor()).cuts.get(0).ensemble.machines().get(machineIndex);
    }
  }

  /** Takes records through each stage, to have the inputs of the next. */
  @Setup
  public void prepare(Shared shared) throws IOException {
    Path file = Path.of(rowsFile);
    Records records = new Records(file, Thread.currentThread().getName().hashCode());
    FormatSettings formats =
        FormatSettings.builder()
            .schemaFolder(records.schemaFolder(file.getParent()))
            .output(OutputFormat.valueOf(format))
            .build();
    decoder = formats.newDecoder();
    encoder = formats.newEncoder("predictions");
    values =
        Stream.generate(() -> records.next(Records.Format.valueOf(format)))
            .limit(RECORDS)
            .toArray(byte[][]::new);
    rows = Arrays.stream(values).map(decoder::decode).toArray(Row[]::new);
    vectors = Stream.generate(() -> features(shared)).limit(RECORDS).toArray(double[][]::new);
    predictions = Arrays.stream(rows).map(shared.model::predict).toArray(Prediction[]::new);
  }

  @Benchmark
  public Row decode() {
    return decoder.decode(values[next()]);
  }

  @Benchmark
  public double[] features(Shared shared) {
    warnings.clear();
    return shared.model.schema().encode(rows[next()], true, warnings);
  }

  @Benchmark
  public double machine(Shared shared) {
    return shared.machine.predict(vectors[next()]);
  }

  @Benchmark
  public Prediction predict(Shared shared) {
    return shared.model.predict(rows[next()]);
  }

  @Benchmark
  public byte[] encode() {
    return encoder.encode(predictions[next()]);
  }

  @Benchmark
  public byte[] whole(Shared shared) {
    return encoder.encode(shared.model.predict(decoder.decode(values[next()])));
  }

  private int next() {
    return next++ & (RECORDS - 1);
  }
}
