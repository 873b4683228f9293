package io.cobrastreams.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The bodies of requests and replies. */
final class Json {
  static final int MAX_REQUEST = 16 << 20;

  static final JsonMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(32).build())
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  // Python writes a gap as a bare NaN.
                  .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .build())
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private Json() {}

  /** Reads a request's body, whether or not it announced its length. */
  static byte[] body(Context request) throws IOException {
    if (request.req().getContentLengthLong() <= MAX_REQUEST) {
      byte[] body = request.bodyInputStream().readNBytes(MAX_REQUEST + 1);
      if (body.length <= MAX_REQUEST) {
        return body;
      }
    }
    throw new Refusal(
        HttpStatus.CONTENT_TOO_LARGE, "The request is over the limit of 16 MiB. Send fewer rows.");
  }

  static void reply(Context request, Object body) {
    try {
      request.contentType("application/json").result(MAPPER.writeValueAsBytes(body));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
