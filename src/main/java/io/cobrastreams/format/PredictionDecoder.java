package io.cobrastreams.format;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.PredictionSchemas;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.protobuf.ProtobufPredictions;
import io.cobrastreams.model.Neighbor;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** Reads back what any {@link PredictionEncoder} wrote. Thread-safe. */
public final class PredictionDecoder {
  private static final Set<Long> FINGERPRINTS =
      Set.of(
          SchemaNormalization.parsingFingerprint64(PredictionSchemas.PLAIN),
          SchemaNormalization.parsingFingerprint64(PredictionSchemas.WITH_TIME));

  /** Whether the optional libraries are there. If not, no class that uses them may be touched. */
  static final boolean HAS_PROTOBUF =
      Stream.of("/com/google/protobuf/Message.class", "/com/squareup/wire/schema/Location.class")
          .allMatch(type -> PredictionDecoder.class.getResource(type) != null);

  private static final long OF_CLASSES =
      SchemaNormalization.parsingFingerprint64(PredictionSchemas.OF_CLASSES);

  private static final Map<Long, Schema> EXPLAINED =
      Stream.of(
              PredictionSchemas.EXPLAINED,
              PredictionSchemas.EXPLAINED_CLASSES,
              PredictionSchemas.WITH_QUANTILES)
          .collect(Collectors.toMap(SchemaNormalization::parsingFingerprint64, schema -> schema));

  PredictionDecoder() {}

  /**
   * Returns the prediction in a record's value. A registry's id is taken to name one of our
   * schemas.
   *
   * @throws BadRecordException if the bytes are no prediction
   */
  public Prediction decode(byte[] bytes) {
    if (Framing.hasId(bytes)) {
      return fromFramed(bytes);
    }
    if (!Framing.isSingleObject(bytes)) {
      // None of our messages begins with a brace.
      boolean json = bytes.length == 0 || bytes[0] == '{' || !HAS_PROTOBUF;
      return fromJson(json ? JsonRows.parse(bytes, 0) : ProtobufPredictions.toJson(bytes, 0));
    }
    if (Framing.fingerprint(bytes) == OF_CLASSES) {
      return ClassPredictions.fromAvro(new AvroInput(bytes, Framing.SINGLE_OBJECT_BYTES));
    }
    Schema explained = EXPLAINED.get(Framing.fingerprint(bytes));
    if (explained != null) {
      return fromExplained(bytes, Framing.SINGLE_OBJECT_BYTES, explained);
    }
    if (!FINGERPRINTS.contains(Framing.fingerprint(bytes))) {
      throw notAPrediction();
    }
    return fromAvro(new AvroInput(bytes, Framing.SINGLE_OBJECT_BYTES));
  }

  /** An Avro body may begin as the others do, but is next to never a whole prediction of theirs. */
  private static Prediction fromFramed(byte[] bytes) {
    int start = Framing.ID_BYTES;
    boolean json = bytes.length > start && bytes[start] == '{';
    boolean protobuf =
        bytes.length > start && bytes[start] == Framing.FIRST_MESSAGE && HAS_PROTOBUF;
    if (!json && !protobuf) {
      return fromEitherAvro(bytes, start);
    }
    try {
      return fromJson(
          json ? JsonRows.parse(bytes, start) : ProtobufPredictions.toJson(bytes, start + 1));
    } catch (BadRecordException notThat) {
      return fromEitherAvro(bytes, start);
    }
  }

  /** Classes go first: other bytes never pass for probabilities that add up to 1. */
  private static Prediction fromEitherAvro(byte[] bytes, int start) {
    return attempt(() -> ClassPredictions.fromAvro(new AvroInput(bytes, start)))
        .or(() -> attempt(() -> fromAvro(new AvroInput(bytes, start))))
        .or(() -> attempt(() -> fromExplained(bytes, start, PredictionSchemas.EXPLAINED_CLASSES)))
        .or(() -> attempt(() -> fromExplained(bytes, start, PredictionSchemas.EXPLAINED)))
        .orElseGet(() -> fromExplained(bytes, start, PredictionSchemas.WITH_QUANTILES));
  }

  private static Optional<Prediction> attempt(Supplier<Prediction> reading) {
    try {
      return Optional.of(reading.get());
    } catch (BadRecordException ofAnotherSchema) {
      return Optional.empty();
    }
  }

  private static Prediction fromAvro(AvroInput in) {
    double value = finite(in.readDouble());
    double lower = finite(in.readDouble());
    double upper = finite(in.readDouble());
    int neighbors = (int) in.readLong();
    String model = in.readString();
    Map<String, Double> machines = new LinkedHashMap<>();
    items(in, () -> Map.entry(in.readString(), finite(in.readDouble())))
        .forEach(machine -> machines.put(machine.getKey(), machine.getValue()));
    List<String> warnings = items(in, in::readString);
    List<Neighbor> closest =
        items(
            in,
            () ->
                new Neighbor(
                    finite(in.readDouble()), finite(in.readDouble()), items(in, in::readString)));
    String calibration = in.isAtEnd() ? null : in.readString();
    in.requireEnd();
    return new Prediction(
        value,
        lower,
        upper,
        neighbors,
        model,
        List.copyOf(machines.keySet()),
        outputs(machines),
        warnings,
        closest,
        calibration);
  }

  static <T> List<T> items(AvroInput in, Supplier<T> item) {
    List<T> items = new ArrayList<>();
    for (long left = in.readBlockCount(); left > 0; left = in.readBlockCount()) {
      for (; left > 0; left--) {
        items.add(item.get());
      }
    }
    return items;
  }

  private static Prediction fromExplained(byte[] bytes, int start, Schema schema) {
    return fromJson(ExplainedPredictions.toJson(new AvroInput(bytes, start), schema));
  }

  private static Prediction fromJson(JsonNode json) {
    return ExplainedPredictions.completed(
        json.hasNonNull("class")
            ? ClassPredictions.fromJson(json)
            : withQuantiles(numberFromJson(json), json),
        json);
  }

  private static Prediction withQuantiles(Prediction plain, JsonNode json) {
    SortedMap<Double, Double> quantiles = new TreeMap<>();
    for (Map.Entry<String, JsonNode> each : json.path("quantiles").properties()) {
      quantiles.put(finite(Cells.parse(each.getKey())), number(each.getValue()));
    }
    return plain.with(
        Collections.unmodifiableSortedMap(quantiles),
        json.hasNonNull("step")
            ? OptionalInt.of((int) number(json.path("step")))
            : OptionalInt.empty());
  }

  private static Prediction numberFromJson(JsonNode json) {

    Map<String, Double> machines = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> machine : json.path("machines").properties()) {
      machines.put(machine.getKey(), number(machine.getValue()));
    }
    List<Neighbor> closest = new ArrayList<>();
    for (JsonNode neighbor : json.path("closest")) {
      closest.add(
          new Neighbor(
              number(neighbor.path("label")),
              number(neighbor.path("distance")),
              strings(neighbor.path("agreed"))));
    }
    return new Prediction(
        number(json.path("prediction")),
        number(json.path("lower")),
        number(json.path("upper")),
        (int) number(json.path("neighbors")),
        json.path("model").asText(),
        List.copyOf(machines.keySet()),
        outputs(machines),
        strings(json.path("warnings")),
        closest,
        json.path("calibration").textValue());
  }

  private static double[] outputs(Map<String, Double> machines) {
    return machines.values().stream().mapToDouble(Double::doubleValue).toArray();
  }

  static double number(JsonNode json) {
    if (!json.isNumber()) {
      throw notAPrediction();
    }
    return finite(json.doubleValue());
  }

  static double finite(double number) {
    if (!Double.isFinite(number)) {
      throw notAPrediction();
    }
    return number;
  }

  static List<String> strings(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }

  static BadRecordException notAPrediction() {
    return new BadRecordException(Reason.UNREADABLE, "The record is not a prediction.");
  }
}
