package io.cobrastreams.http;

import static io.cobrastreams.format.Records.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  @Test
  void anyBinaryTensorsGiveTheRowsOfTheSameTensorsInJson() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      int rows = random.nextInt(1, 5);
      int width = random.nextInt(1, 4);
      ByteBuffer data = ByteBuffer.allocate(1000).order(ByteOrder.LITTLE_ENDIAN);
      List<String> binary = new ArrayList<>();
      List<String> plain = new ArrayList<>();
      for (String name : List.of("a", "v", "b")) {
        String type = List.of("FP64", "FP32", "INT32", "UINT8", "BYTES").get(random.nextInt(5));
        List<Integer> shape = name.equals("v") ? List.of(rows, width) : List.of(rows);
        int start = data.position();
        List<Object> values =
            Stream.generate(() -> draw(type, random, data))
                .limit(name.equals("v") ? rows * width : rows)
                .toList();
        binary.add(Tensors.binary(name, type, shape, data.position() - start));
        plain.add(
            "{'name':'%s','shape':%s,'datatype':'%s','data':%s}"
                .formatted(name, shape, type, values));
      }
      byte[] bytes = Arrays.copyOf(data.array(), data.position());

      assertThat(Tensors.rows(Tensors.request(String.join(",", binary), bytes)))
          .hasSize(rows)
          .hasToString(
              Tensors.rows(Tensors.request(String.join(",", plain), new byte[0])).toString());
    }
  }

  /** Writes a random element, and returns it as JSON has it. */
  private static Object draw(String datatype, Random random, ByteBuffer data) {
    double number = random.nextGaussian() * Math.pow(10, random.nextInt(-20, 20));
    int integer = random.nextInt();
    String text = "é".repeat(random.nextInt(3)) + "x";
    switch (datatype) {
      case "FP64" -> data.putDouble(number);
      case "FP32" -> data.putFloat((float) number);
      case "INT32" -> data.putInt(integer);
      case "UINT8" -> data.put((byte) integer);
      default -> data.putInt(text.getBytes(UTF_8).length).put(text.getBytes(UTF_8));
    }
    return Map.<String, Object>of(
            "FP64",
            number,
            "FP32",
            (double) (float) number,
            "INT32",
            integer,
            "UINT8",
            integer & 0xff)
        .getOrDefault(datatype, "'" + text + "'");
  }

  @Test
  void aRequestMayHaveATensorForEachFeatureAndNoMore() {
    IntFunction<byte[]> request =
        count ->
            Tensors.request(
                IntStream.range(0, count)
                    .mapToObj(i -> Tensors.binary("x" + i, "INT8", List.of(1), 1))
                    .collect(Collectors.joining(",")),
                new byte[count]);

    assertThat(Tensors.rows(request.apply(Row.MAX_CELLS)).get(0).size()).isEqualTo(Row.MAX_CELLS);
    assertThatThrownBy(() -> Tensors.rows(request.apply(Row.MAX_CELLS + 1)))
        .hasMessageContaining("limit of 10,000");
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
