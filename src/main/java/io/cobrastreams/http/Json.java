package io.cobrastreams.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.cobrastreams.feature.Cells;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.IOUtils;

/** The bodies of requests and replies. */
final class Json {
  static final int MAX_REQUEST = 16 << 20;
  private static final long MOST_DISCARDED = 256 << 20;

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

  /**
   * Reads a request's body, whether or not it announced its length. The limit is on the inflated
   * bytes.
   */
  static byte[] body(Context request) throws IOException {
    if (request.req().getContentLengthLong() <= MAX_REQUEST) {
      byte[] body = inflated(request);
      if (body.length <= MAX_REQUEST) {
        return body;
      }
    }
    throw new Refusal(
        HttpStatus.CONTENT_TOO_LARGE, "The request is over the limit of 16 MiB. Send fewer rows.");
  }

  private static byte[] inflated(Context request) throws IOException {
    String encoding = Objects.requireNonNullElse(request.header("Content-Encoding"), "identity");
    InputStream sent = request.bodyInputStream();
    if (encoding.equalsIgnoreCase("identity")) {
      return sent.readNBytes(MAX_REQUEST + 1);
    }
    // Bounded on both sides, since a stream can also go on for ever and inflate to nothing.
    InputStream packed = new ByteArrayInputStream(sent.readNBytes(MAX_REQUEST));
    try (InputStream in =
        switch (encoding.toLowerCase(Locale.ROOT)) {
          case "gzip", "x-gzip" -> new GZIPInputStream(packed);
          case "deflate" -> new InflaterInputStream(packed);
          default ->
              throw new Refusal(
                  HttpStatus.UNSUPPORTED_MEDIA_TYPE,
                  "The Content-Encoding is "
                      + Cells.quote(encoding)
                      + ". Use gzip, deflate or none.");
        }) {
      return in.readNBytes(MAX_REQUEST + 1);
    } catch (IOException e) {
      throw Refusal.badRequest("The body is cut off, or is not what its Content-Encoding says.");
    }
  }

  /**
   * Reads past what is left of a refused body. To close on a client that is still sending resets
   * the connection, and it would never hear the cause.
   */
  static void discardBody(Context request) {
    boolean awaitsContinue = request.header("Expect") != null;
    if (awaitsContinue || request.req().getContentLengthLong() > MOST_DISCARDED) {
      return;
    }
    try {
      IOUtils.skip(request.bodyInputStream(), MOST_DISCARDED);
    } catch (IOException gone) {
      // The refusal stands, whether or not anyone is left to hear it.
    }
  }

  static void reply(Context request, Object body) {
    try {
      request.contentType("application/json").result(MAPPER.writeValueAsBytes(body));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
