package io.cobrastreams.format;

import io.cobrastreams.format.avro.AvroRows;
import io.cobrastreams.format.json.DeclaredType;
import io.cobrastreams.format.protobuf.ProtobufSchema;

/** How a record's body is read. */
sealed interface Body {
  record JsonBody(DeclaredType type) implements Body {}

  record AvroBody(AvroRows rows) implements Body {}

  record ProtobufBody(ProtobufSchema schema) implements Body {}
}
