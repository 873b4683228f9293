package io.cobrastreams.topology.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.topology.TopicRules;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Carries what each machine said of a record's classes from scoring to the live error. The schemas
 * of predictions have no place for that, so it goes in a header, and then in a field of the JSON
 * that the join stores. Earlier releases pass over both.
 */
public final class MachineOpinions {
  static final String HEADER = "cobra.machines";

  private static final String STORED_FIELD = "opinions";
  private static final String MACHINES = "machines";

  /** Whole thousandths are short and quick to write, and move a log loss by about as little. */
  private static final String LOG_ODDS = "milliLogOdds";

  private static final double MILLI = 1000;
  private static final JsonFactory JSON = new JsonFactory();

  private MachineOpinions() {}

  /** Adds the header to a prediction of classes, unless that would make it too large. */
  public static void attach(
      Prediction prediction, Record<byte[], byte[]> result, TopicRules rules) {
    if (prediction.isClass()) {
      // The scored record may be another pipeline's prediction, with a header of its own.
      result.headers().remove(HEADER).add(HEADER, write(prediction));
      if (!rules.fits(result)) {
        result.headers().remove(HEADER);
      }
    }
  }

  /** Returns a prediction's JSON with the opinions in its record's header, if that is readable. */
  static byte[] store(Prediction prediction, byte[] json, Headers headers) {
    Header header = headers.lastHeader(HEADER);
    if (!prediction.isClass() || header == null || header.value() == null) {
      return json;
    }
    try {
      byte[] opinions = write(completed(prediction, JsonRows.parse(header.value(), 0)));
      byte[] field = (",\"" + STORED_FIELD + "\":").getBytes(UTF_8);
      return ByteBuffer.allocate(json.length + field.length + opinions.length)
          .put(json, 0, json.length - 1)
          .put(field)
          .put(opinions)
          .put((byte) '}')
          .array();
    } catch (BadRecordException notOurs) {
      return json;
    }
  }

  /** Returns the prediction that was decoded from stored JSON, with any opinions in that. */
  static Prediction restore(Prediction prediction, byte[] stored) {
    return prediction.isClass()
        ? completed(prediction, JsonRows.parse(stored, 0).path(STORED_FIELD))
        : prediction;
  }

  private static Prediction completed(Prediction prediction, JsonNode opinions) {
    return prediction.withLogOdds(
        opinions.path(MACHINES).valueStream().map(JsonNode::asText).toList(),
        opinions.path(LOG_ODDS).valueStream().mapToDouble(each -> each.asLong() / MILLI).toArray());
  }

  private static byte[] write(Prediction prediction) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = JSON.createGenerator(bytes)) {
      json.writeStartObject();
      json.writeArrayFieldStart(MACHINES);
      for (String machine : prediction.machines()) {
        json.writeString(machine);
      }
      json.writeEndArray();
      json.writeArrayFieldStart(LOG_ODDS);
      for (double logOdds : prediction.logOdds()) {
        json.writeNumber(Math.round(MILLI * logOdds));
      }
      json.writeEndArray();
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
