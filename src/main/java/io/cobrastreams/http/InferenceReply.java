package io.cobrastreams.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import io.javalin.http.Context;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** Sends the reply to {@code infer}, with binary tensors where the request asked for them. */
final class InferenceReply {
  private InferenceReply() {}

  /** Sends a reply whose outputs hold their data as Java arrays. */
  static void send(Context http, InferenceRequest request, ObjectNode reply) throws IOException {
    ByteArrayOutputStream tensors = new ByteArrayOutputStream();
    boolean anyBinary = false;
    for (JsonNode output : reply.path("outputs")) {
      byte[] bytes =
          request.wantsBinary(output.path("name").asText())
                  && output.path("data") instanceof POJONode data
              ? littleEndian(data.getPojo())
              : null;
      if (bytes != null) {
        ((ObjectNode) output).remove("data");
        output.withObjectProperty("parameters").put("binary_data_size", bytes.length);
        tensors.writeBytes(bytes);
        anyBinary = true;
      }
    }
    if (!anyBinary) {
      Json.reply(http, reply);
      return;
    }
    byte[] header = Json.MAPPER.writeValueAsBytes(reply);
    http.header(InferenceRequest.JSON_LENGTH, Integer.toString(header.length))
        .contentType("application/octet-stream")
        .result(
            ByteBuffer.allocate(header.length + tensors.size())
                .put(header)
                .put(tensors.toByteArray())
                .array());
  }

  /** Returns null for data other than numbers. That stays JSON, which clients read as well. */
  private static byte @Nullable [] littleEndian(Object data) {
    if (data instanceof double[] numbers) {
      ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Double.BYTES);
      bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(numbers);
      return bytes.array();
    }
    if (data instanceof int[] counts) {
      ByteBuffer bytes = ByteBuffer.allocate(counts.length * Integer.BYTES);
      bytes.order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().put(counts);
      return bytes.array();
    }
    return null;
  }
}
