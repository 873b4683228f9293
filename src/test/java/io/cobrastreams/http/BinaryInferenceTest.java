package io.cobrastreams.http;

import static io.cobrastreams.format.Records.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Prediction;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryInferenceTest {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final String RED = "03000000726564";

  @AutoClose private static final Site SITE = new Site(null).serve();

  @ParameterizedTest
  @CsvSource({
    "FP64, 000000000000e03f, 0.5",
    "FP32, 0000c0bf, -1.5",
    "FP16, 00c1, -2.5",
    "FP16, 0100, 5.9604644775390625E-8",
    "INT8, ff, -1",
    "UINT8, ff, 255",
    "INT16, feff, -2",
    "UINT16, feff, 65534",
    "INT32, fdffffff, -3",
    "UINT32, fdffffff, 4294967293",
    "INT64, fcffffffffffffff, -4",
    "UINT64, 0000000000000080, 9223372036854775808",
    "BYTES, 03000000312e35, 1.5"
  })
  void everyDatatypeIsReadAsItsNumber(String datatype, String hex, double value) throws Exception {
    byte[] json = header(datatype, hex.length() / 2, "");

    JsonNode reply =
        Json.MAPPER.readTree(send(body(json, hex + RED), json.length, "identity").body());

    assertThat(reply.at("/outputs/0/data/0").asDouble())
        .as(reply.toString())
        .isEqualTo(expected(value).value());
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", "gzip", "deflate"})
  void outputsAreBinaryWhereTheRequestAsks(String encoding) throws Exception {
    byte[] json =
        header(
            "INT8",
            1,
            """
            ,'parameters':{'binary_data_output':true},'outputs':[{'name':'neighbors'},
            {'name':'lower','parameters':{'binary_data':false}},{'name':'prediction'}]""");

    HttpResponse<byte[]> reply =
        send(pack(body(json, "01" + RED), encoding), json.length, encoding);

    int length = (int) reply.headers().firstValueAsLong(InferenceRequest.JSON_LENGTH).orElseThrow();
    JsonNode outputs = Json.MAPPER.readTree(reply.body(), 0, length).path("outputs");
    assertThat(outputs.findValuesAsText("binary_data_size")).containsExactly("4", "8");
    assertThat(outputs.at("/1/data/0").asDouble()).isEqualTo(expected(1).lower());
    ByteBuffer binary =
        ByteBuffer.wrap(reply.body()).order(ByteOrder.LITTLE_ENDIAN).position(length);
    assertThat(binary.getInt()).isEqualTo(expected(1).neighbors());
    assertThat(binary.getDouble()).isEqualTo(expected(1).value());
    assertThat(binary.hasRemaining()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "INT8, 1, 01030000007265, bytes are left",
    "INT8, -1, 0103000000726564, bytes are left",
    "INT8, 1, 010300000072656400, accounts for",
    "INT8, 2, 010103000000726564, does not fit",
    "INT16, 1, 0103000000726564, inside an element",
    "INT8, 1, 01ffffffff726564, inside an element",
    "INT8, 1, 0101000000726564, inside an element"
  })
  void sizesThatDoNotAddUpAreRefused(String datatype, int size, String hex, String cause)
      throws Exception {
    byte[] json = header(datatype, size, "");

    assertRefused(send(body(json, hex), json.length, "identity"), 400, cause);
  }

  @Test
  void wrongHeadersAndABodyThatInflatesPastTheLimitAreRefused() throws Exception {
    byte[] empty = json("{}");

    assertRefused(send(empty, 3, "identity"), 400, InferenceRequest.JSON_LENGTH);
    assertRefused(send(empty, 2, "gzip"), 400, "Content-Encoding");
    assertRefused(send(empty, 2, "br"), 415, "gzip, deflate");
    assertRefused(send(pack(new byte[Json.MAX_REQUEST + 1], "gzip"), 2, "gzip"), 413, "16 MiB");
  }

  private static Prediction expected(double a) {
    return Site.MODEL.predict(Row.of(Map.of("a", a, "color", "red")));
  }

  private static byte[] header(String datatype, int size, String more) {
    return json(
        """
        {'inputs':[{'name':'a','shape':[1],'datatype':'%s','parameters':{'binary_data_size':%d}},
        {'name':'extra','shape':[1],'datatype':'FP64','data':[7]},
        {'name':'color','shape':[1],'datatype':'BYTES','parameters':{'binary_data_size':7}}]%s}"""
            .formatted(datatype, size, more));
  }

  private static byte[] body(byte[] json, String hex) {
    return ArrayUtils.addAll(json, HexFormat.of().parseHex(hex));
  }

  private static byte[] pack(byte[] body, String encoding) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (encoding) {
          case "gzip" -> new GZIPOutputStream(packed);
          case "deflate" -> new DeflaterOutputStream(packed);
          default -> packed;
        }) {
      out.write(body);
    }
    return packed.toByteArray();
  }

  private static HttpResponse<byte[]> send(byte[] body, int jsonLength, String encoding)
      throws Exception {
    HttpRequest request =
        SITE.request("/v2/models/cobra/infer")
            .header(InferenceRequest.JSON_LENGTH, Integer.toString(jsonLength))
            .header("Content-Encoding", encoding)
            .POST(BodyPublishers.ofByteArray(body))
            .build();
    return CLIENT.send(request, BodyHandlers.ofByteArray());
  }

  private static void assertRefused(HttpResponse<byte[]> reply, int status, String cause) {
    assertThat(new String(reply.body(), UTF_8)).contains(cause);
    assertThat(reply.statusCode()).isEqualTo(status);
  }
}
