package io.cobrastreams.topology;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.RecordDecoder;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The header of a feature record that came over HTTP. Its value is JSON, whatever the format of the
 * topic's other records.
 */
public final class RequestMark {
  private static final String HEADER = "cobra.request";

  private final RecordDecoder json =
      FormatSettings.builder().input(InputFormat.JSON).build().newDecoder();

  public static Headers headers() {
    return new RecordHeaders().add(HEADER, new byte[0]);
  }

  /**
   * A prediction keeps its record's headers, and may be another pipeline's record in any format.
   */
  public static boolean isOn(Record<byte[], byte[]> record) {
    return record.headers().lastHeader(HEADER) != null
        && record.value() != null
        && record.value().length > 0
        && record.value()[0] == '{';
  }

  /** Reads a record that has the mark. For one thread. */
  public @Nullable Row decode(Record<byte[], byte[]> record) {
    return json.decode(record.value());
  }
}
