package io.cobrastreams.topology.scoring;

import io.cobrastreams.format.RecordDecoder;
import java.util.Set;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/** The headers that say how a record's value is written, and so are untrue of its prediction. */
final class ValueHeaders {
  // Confluent's, the CloudEvents binding's and Spring's.
  private static final Set<String> NAMES =
      Set.of(
          RecordDecoder.SCHEMA_HEADER,
          "content-type",
          "Content-Type",
          "ce_dataschema",
          "contentType",
          "__TypeId__",
          "__ContentTypeId__",
          "__KeyTypeId__");

  private ValueHeaders() {}

  static void removeFrom(Headers headers) {
    for (Header header : headers.toArray()) {
      if (NAMES.contains(header.key())) {
        headers.remove(header.key());
      }
    }
  }
}
