package io.cobrastreams.format.avro;

import io.cobrastreams.format.json.JsonPredictionEncoder;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.wire.ByteWriter;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.util.List;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Writes a prediction by one of {@link PredictionSchemas}, without building the generated record
 * first.
 */
public final class AvroPredictionEncoder {
  private final ByteWriter out = new ByteWriter();
  private final Function<Schema, byte[]> framing;
  private final boolean keepsPlain;
  private final JsonPredictionEncoder json = new JsonPredictionEncoder();

  private @Nullable Schema framed;
  private byte[] frame = {};
  private List<String> machines = List.of();
  private byte[][] machineKeys = {};

  /** Asks {@code framing} for the bytes that go in front, when a schema is first needed. */
  public AvroPredictionEncoder(Function<Schema, byte[]> framing) {
    this(framing, false);
  }

  /**
   * With {@code keepsPlain}, an explanation is no reason to leave {@link PredictionSchemas#PLAIN}.
   */
  public AvroPredictionEncoder(Function<Schema, byte[]> framing, boolean keepsPlain) {
    this.keepsPlain = keepsPlain;
    this.framing = framing;
  }

  public byte[] encode(Prediction prediction) {
    Schema schema = PredictionSchemas.of(prediction, keepsPlain);
    if (!schema.equals(framed)) {
      frame = framing.apply(schema);
      framed = schema;
    }
    if (schema.equals(PredictionSchemas.WITH_QUANTILES)
        || (prediction.explanation().isPresent() && !schema.equals(PredictionSchemas.PLAIN))) {
      AvroTrees.write(JsonRows.parse(json.encode(prediction), 0), schema, out.raw(frame));
      return out.take();
    }
    return prediction.isClass() ? ofClass(prediction) : ofNumber(prediction);
  }

  private byte[] ofClass(Prediction prediction) {
    Classification said = prediction.classification();
    List<String> classes = said.classes();
    out.raw(frame).avroString(said.predicted()).avroStart(classes.size());
    for (int place = 0; place < classes.size(); place++) {
      out.avroString(classes.get(place)).avroDouble(said.probability(place));
    }
    out.avroEnd();
    writeStrings(said.candidates());
    out.avroString(said.label()).avroLong(prediction.neighbors()).avroString(prediction.model());
    writeStrings(prediction.warnings());
    out.avroStart(prediction.closest().size());
    for (Neighbor neighbor : prediction.closest()) {
      out.avroString(classes.get((int) neighbor.label())).avroDouble(neighbor.distance());
      writeStrings(neighbor.agreed());
    }
    out.avroEnd().avroLong(prediction.calibration().isPresent() ? 1 : 0);
    prediction.calibration().ifPresent(out::avroString);
    return out.take();
  }

  private byte[] ofNumber(Prediction prediction) {
    if (!prediction.machines().equals(machines)) {
      machines = prediction.machines();
      machineKeys =
          machines.stream().map(name -> out.avroString(name).take()).toArray(byte[][]::new);
    }
    out.raw(frame).avroDouble(prediction.value());
    out.avroDouble(prediction.lower()).avroDouble(prediction.upper());
    out.avroLong(prediction.neighbors()).avroString(prediction.model());
    out.avroStart(machineKeys.length);
    for (int machine = 0; machine < machineKeys.length; machine++) {
      out.raw(machineKeys[machine]).avroDouble(prediction.output(machine));
    }
    out.avroEnd();
    writeStrings(prediction.warnings());
    out.avroStart(prediction.closest().size());
    for (Neighbor neighbor : prediction.closest()) {
      out.avroDouble(neighbor.label()).avroDouble(neighbor.distance());
      writeStrings(neighbor.agreed());
    }
    out.avroEnd();
    prediction.calibration().ifPresent(out::avroString);
    return out.take();
  }

  private void writeStrings(List<String> texts) {
    out.avroStart(texts.size());
    for (String text : texts) {
      out.avroString(text);
    }
    out.avroEnd();
  }
}
