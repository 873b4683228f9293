package io.cobrastreams.streams;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.Prediction;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Serdes that read and write as a pipeline's own topics do. Threads may share them. */
public final class CobraSerdes {
  private CobraSerdes() {}

  /** Returns {@link #rows(FormatSettings)} with the default formats. */
  public static Serde<Row> rows() {
    return rows(FormatSettings.defaults());
  }

  /** Reads a row from any input format, and writes it as JSON. A delete event reads as null. */
  public static Serde<Row> rows(FormatSettings formats) {
    return Serdes.serdeFrom(
        (topic, row) -> row == null ? null : RowEncoder.json(row),
        new RowDeserializer(ThreadLocal.withInitial(formats::newDecoder)));
  }

  /** Returns {@link #predictions(FormatSettings)} that writes JSON. */
  public static Serde<Prediction> predictions() {
    return predictions(FormatSettings.defaults());
  }

  /** Writes a prediction in the output format, and reads it from any. */
  public static Serde<Prediction> predictions(FormatSettings formats) {
    PredictionDecoder decoder = formats.newPredictionDecoder();
    return Serdes.serdeFrom(
        new PredictionSerializer(topic -> ThreadLocal.withInitial(() -> formats.newEncoder(topic))),
        (topic, bytes) -> bytes == null ? null : decoder.decode(bytes));
  }

  private record RowDeserializer(ThreadLocal<RecordDecoder> decoder) implements Deserializer<Row> {
    @Override
    public @Nullable Row deserialize(String topic, byte @Nullable [] value) {
      return decoder.get().decode(value);
    }

    @Override
    public @Nullable Row deserialize(String topic, Headers headers, byte @Nullable [] value) {
      Header schema = headers.lastHeader(RecordDecoder.SCHEMA_HEADER);
      return decoder.get().decode(value, schema == null ? null : schema.value());
    }
  }

  private static final class PredictionSerializer implements Serializer<Prediction> {
    private final Function<String, ThreadLocal<PredictionEncoder>> newEncoder;
    private final Map<String, ThreadLocal<PredictionEncoder>> byTopic = new ConcurrentHashMap<>();

    PredictionSerializer(Function<String, ThreadLocal<PredictionEncoder>> newEncoder) {
      this.newEncoder = newEncoder;
    }

    @Override
    public byte @Nullable [] serialize(@Nullable String topic, @Nullable Prediction prediction) {
      return prediction == null
          ? null
          : byTopic.computeIfAbsent(String.valueOf(topic), newEncoder).get().encode(prediction);
    }
  }
}
