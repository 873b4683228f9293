package io.cobrastreams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.streams.Topics;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The header by which a training row from the feedback join names its feature record.
 *
 * @param text TIMESTAMP/COPY, or empty from a join of the first release
 */
public record JoinMark(String text) {
  private static final String DEFAULT_HEADER = "cobra.default";

  /** Names a key's record by its timestamp, and by how many just like it came before. */
  public static JoinMark of(long timestamp, int copy) {
    return new JoinMark(timestamp + "/" + copy);
  }

  /** Returns a record's mark, or null if the join did not write it. */
  public static @Nullable JoinMark in(Headers headers) {
    Header mark = headers.lastHeader(Topics.FEEDBACK_HEADER);
    return mark == null
        ? null
        : new JoinMark(mark.value() == null ? "" : new String(mark.value(), UTF_8));
  }

  /** Tells whether a record of the features topic is no event, but a row that the join wrote. */
  public static boolean isAmongFeatures(Topics topics, Headers headers) {
    return topics.sharesInput() && headers.lastHeader(Topics.FEEDBACK_HEADER) != null;
  }

  /** Marks a row whose label is only the default, and so must not replace a true one. */
  public static Record<byte[], byte[]> asDefault(Record<byte[], byte[]> row) {
    row.headers().add(DEFAULT_HEADER, new byte[0]);
    return row;
  }

  public static boolean isDefault(Headers headers) {
    return headers.lastHeader(DEFAULT_HEADER) != null;
  }

  public Headers toHeaders() {
    return new RecordHeaders().add(Topics.FEEDBACK_HEADER, text.getBytes(UTF_8));
  }

  /** Returns the feature record's timestamp, if the mark has it. */
  public long timestampOr(long otherwise) {
    return NumberUtils.toLong(text.split("/", -1)[0], otherwise);
  }
}
