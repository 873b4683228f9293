package io.cobrastreams.http;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.cobrastreams.feature.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A tensor whose data came as JSON. Not a JSON tree, which would be many times its size. */
@JsonDeserialize(using = JsonTensor.ArrayReader.class)
final class JsonTensor implements TensorData {
  private double[] numbers = new double[4];
  private @Nullable String @Nullable [] texts;
  private int size;

  /** The length of the arrays at each depth, or -1 where they differ. */
  private final List<Long> lengths = new ArrayList<>();

  @Override
  public int size() {
    return size;
  }

  @Override
  public boolean isLaidOutAs(List<Long> shape) {
    return lengths.size() == 1
        || (lengths.size() <= shape.size()
            && IntStream.range(0, lengths.size() - 1)
                .allMatch(d -> lengths.get(d).equals(shape.get(d)))
            && !lengths.contains(-1L));
  }

  @Override
  public void addTo(Row.Builder row, String name, int element) {
    String text = texts == null ? null : texts[element];
    if (text == null) {
      row.number(name, numbers[element]);
    } else {
      row.text(name, text);
    }
  }

  private void readArray(JsonParser json, int depth) throws IOException {
    boolean first = lengths.size() == depth;
    if (first) {
      lengths.add(0L);
    }
    long length = 0;
    for (JsonToken token = json.nextToken();
        token != JsonToken.END_ARRAY;
        token = json.nextToken()) {
      length++;
      switch (token) {
        case START_ARRAY -> readArray(json, depth + 1);
        case VALUE_NUMBER_INT -> addInteger(json);
        case VALUE_NUMBER_FLOAT -> add(json.getDoubleValue(), null);
        case VALUE_NULL -> add(Double.NaN, null);
        case VALUE_STRING, VALUE_TRUE, VALUE_FALSE -> add(Double.NaN, json.getText());
        default -> throw Refusal.badRequest("A tensor's data holds values or arrays, not objects.");
      }
    }
    lengths.set(depth, first || lengths.get(depth) == length ? length : -1);
  }

  /** One that is too long for a double keeps its digits, as on a topic: it may be an id. */
  private void addInteger(JsonParser json) throws IOException {
    double number = json.getDoubleValue();
    add(number, Math.abs(number) < 0x1p53 ? null : json.getText());
  }

  private void add(double number, @Nullable String text) {
    if (size == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * size);
      texts = texts == null ? null : Arrays.copyOf(texts, 2 * size);
    }
    if (text != null) {
      texts = texts == null ? new String[numbers.length] : texts;
      texts[size] = text;
    }
    numbers[size++] = number;
  }

  static final class ArrayReader extends JsonDeserializer<JsonTensor> {
    @Override
    public JsonTensor deserialize(JsonParser json, DeserializationContext context)
        throws IOException {
      if (!json.isExpectedStartArrayToken()) {
        throw Refusal.badRequest("A tensor's data must be an array.");
      }
      JsonTensor data = new JsonTensor();
      data.readArray(json, 0);
      return data;
    }
  }
}
