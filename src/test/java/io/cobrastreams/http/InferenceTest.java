package io.cobrastreams.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Prediction;
import java.io.ByteArrayInputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InferenceTest {
  private static final String INFER = "/v2/models/cobra/infer";
  private static final Site SITE = new Site(null).serve();
  private static final List<Prediction> EXPECTED =
      List.of(
          Site.MODEL.predict(Row.of(Map.of("a", 0.5, Site.ODD, 1.0, "color", "red"))),
          Site.MODEL.predict(Row.of(Map.of("a", -1.0, Site.ODD, 0.25, "color", "blue"))));

  @AfterAll
  static void stop() {
    SITE.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'name':'x','shape':[2,3],'datatype':'BYTES','data':[0.5,1,'red',-1,0.25,'blue']}",
        "{'name':'a','shape':[2,3],'datatype':'BYTES','data':[['0.5',1,'red'],[-1,0.25,'blue']]}",
        """
        {'data':['red','blue'],'name':'Color','shape':[2],'datatype':'BYTES','parameters':{}},
        {'name':'extra','shape':[2],'datatype':'BOOL','data':[true,false]},
        {'name':ODD,'shape':[2,1],'datatype':'FP32','data':[[1],[0.25]]},
        {'name':'a','shape':[2],'datatype':'FP64','data':[0.5,-1]}"""
      })
  void everyLayoutOfTensorsGivesTheModelsOwnPredictions(String inputs) throws Exception {
    JsonNode reply = infer("{'id':'r1','inputs':[" + inputs + "]}").json();

    assertThat(reply.path("model_name").asText()).as(reply.toString()).isEqualTo("cobra");
    assertThat(reply.path("model_version").textValue()).isEqualTo("7");
    assertThat(reply.path("id").asText()).isEqualTo("r1");
    assertThat(reply.path("outputs").findValuesAsText("name"))
        .containsExactly("prediction", "lower", "upper", "neighbors");
    assertThat(reply.at("/outputs/0/shape")).hasToString("[2]");
    for (int row = 0; row < 2; row++) {
      Prediction expected = EXPECTED.get(row);
      assertThat(reply.at("/outputs/0/data/" + row).asDouble()).isEqualTo(expected.value());
      assertThat(reply.at("/outputs/1/data/" + row).asDouble()).isEqualTo(expected.lower());
      assertThat(reply.at("/outputs/2/data/" + row).asDouble()).isEqualTo(expected.upper());
      assertThat(reply.at("/outputs/3/data/" + row).asInt()).isEqualTo(expected.neighbors());
    }
  }

  @Test
  void anIdTooLongForADoubleKeepsItsDigits() throws Exception {
    Row.Builder row = Row.builder();
    Json.MAPPER.readValue("[1234567890123456789]", JsonTensor.class).addTo(row, "id", 0);

    assertThat(row.build().text(0)).isEqualTo("1234567890123456789");
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "NaN", "'NA'"})
  void aGapIsImputedWithAWarningAndOnlyWantedOutputsAreSent(String gap) throws Exception {
    JsonNode reply =
        infer(
                "{'inputs':[{'name':'x','shape':[3],'datatype':'BYTES','data':["
                    + gap
                    + ",1,'red']}],"
                    + "'outputs':[{'name':'upper'}]}")
            .json();
    assertThat(reply.at("/parameters/warnings").asText()).contains("Row 0", "\"a\"");
    assertThat(reply.path("outputs").findValuesAsText("name")).containsExactly("upper");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                                                      | one JSON object
          null                                                                    | one JSON object
          []                                                                      | one JSON object
          {oops                                                                   | not valid JSON
          {'inputs':[{'name':'x','data':[1,                                       | not valid JSON
          {}                                                                      | no "inputs"
          {'inputs':7}                                                            | inputs has the wrong type
          {'inputs':[null]}                                                       | needs a "name"
          {'inputs':[{'name':'x','data':[1]}]}                                    | needs a "shape"
          {'inputs':[{'name':'x','shape':[1.5]}]}                                 | inputs[0].shape[0] has
          {'inputs':[{'name':'x','shape':[1],'datatype':'FP64','data':1}]}        | must be an array
          {'inputs':[{'name':'x','shape':[1],'datatype':'FP64','data':[{}]}]}     | not objects
          {'inputs':[{'name':'x','shape':[1],'datatype':'REAL','data':[1]}]}      | unknown datatype
          {'inputs':[{'name':'x','shape':[-1,3],'datatype':'FP64','data':[]}]}    | [n] or [n, d]
          {'inputs':[{'name':'x','shape':[null],'datatype':'FP64','data':[]}]}    | [n] or [n, d]
          {'inputs':[{'name':'x','shape':[1000001,0],'datatype':'FP64','data':[]}]} | over the limit
          {'inputs':[{'name':'x','shape':[2,3],'datatype':'FP64','data':[1,2]}]}  | does not fit
          {'inputs':[{'name':'x','shape':[2,3],'datatype':'FP64','data':[[1,2],[3,4],[5,6]]}]} | does not fit
          {'inputs':[{'name':'x','shape':[2,3],'datatype':'FP64','data':[[1,2],[3,4,5,6]]}]} | does not fit
          {'inputs':[{'name':'x','shape':[1,2],'datatype':'FP64','data':[1,2]}]}  | shape [n, 3]
          {'inputs':[{'name':'x','shape':[1,3],'datatype':'BYTES','data':['abc',1,'red']}]} | Row 0:
          {'inputs':[{'name':'a','shape':[1],'datatype':'FP64','data':[1]}]}      | color
          {'inputs':[A,A]}                                                        | Two tensors
          {'inputs':[A,{'name':'b','shape':[2],'datatype':'FP64','data':[1,2]}]}  | differ in length
          {'inputs':[A],'outputs':[{'name':'mean'}]}                              | no output "mean"
          """)
  void aBadRequestGetsTheProtocolsErrorBody(String body, String cause) throws Exception {
    Site.Reply reply =
        infer(body.replaceAll("\\bA\\b", "{'name':'a','shape':[1],'datatype':'FP64','data':[1]}"));
    assertRefused(reply, 400, cause);
  }

  @Test
  void requestsPastTheLimitsAreRefused() throws Exception {
    assertRefused(infer("{'inputs':[{'data':" + "[".repeat(40)), 400, "32 levels");
    byte[] large = new byte[Json.MAX_REQUEST + 1];
    assertRefused(
        SITE.send(
            SITE.request(INFER)
                .POST(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(large)))),
        413,
        "16 MiB");
    assertRefused(
        SITE.send(SITE.request(INFER).POST(BodyPublishers.ofByteArray(large))), 413, "16 MiB");
  }

  @ParameterizedTest
  @CsvSource({"cobra, 413, 16 MiB", "other, 404, other"})
  void aClientThatSendsAllBeforeItReadsHearsWhyItIsRefused(String model, int status, String cause)
      throws Exception {
    URI server = URI.create(SITE.server.url());
    byte[] body = new byte[3 * Json.MAX_REQUEST];
    String head =
        "POST /v2/models/%s/infer HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: %d\r\n\r\n";

    try (Socket client = new Socket(server.getHost(), server.getPort())) {
      client.getOutputStream().write(head.formatted(model, body.length).getBytes(UTF_8));
      client.getOutputStream().write(body);

      assertThat(new String(client.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 " + status)
          .contains(cause);
    }
  }

  @Test
  void aRequestOfExactlyTheLimitIsAnswered() throws Exception {
    String request = "{'inputs':[{'name':'x','shape':[3],'datatype':'BYTES','data':[1,1,'red']}]}";
    assertThat(infer(request + " ".repeat(Json.MAX_REQUEST - request.length())).status())
        .isEqualTo(200);
  }

  @Test
  void otherModelsVersionsRoutesAndMethodsAreRefusedAlike() throws Exception {
    assertRefused(SITE.post("/v2/models/other/infer", "{}"), 404, "\"cobra\"");
    assertRefused(SITE.get("/v2/models/cobra/versions/6/ready"), 404, "version 7");
    assertRefused(SITE.get("/v3"), 404, "/v3");
    assertRefused(SITE.get(INFER), 405, "");
  }

  @Test
  void metadataListsTheInputsInTheOrderOfAWholeTensor() throws Exception {
    JsonNode model = SITE.get("/v2/models/cobra/versions/7").json();
    assertThat(model.path("inputs").findValuesAsText("name"))
        .containsExactly("a", Site.ODD, "color");
    assertThat(model.path("inputs").findValuesAsText("datatype"))
        .containsExactly("FP64", "FP64", "BYTES");
    assertThat(SITE.get("/v2").json().path("name").asText()).isEqualTo("cobra-streams");
  }

  @Test
  void readyMeansThatAModelIsLoaded() throws Exception {
    try (Site site = new Site(null)) {
      assertThat(site.get("/v2/health/live").status()).isEqualTo(200);
      assertThat(site.get("/v2/health/ready").status()).isEqualTo(503);
      assertThat(site.get("/v2/models/cobra/ready").status()).isEqualTo(503);
      assertThat(
              site.send(site.request("/v2/health/ready").method("HEAD", BodyPublishers.noBody()))
                  .status())
          .isEqualTo(503);
      assertRefused(site.post(INFER, "{}"), 503, "no model yet");

      site.serve();

      assertThat(site.get("/v2/health/ready").status()).isEqualTo(200);
      assertThat(site.get("/v2/models/cobra/ready").body())
          .isEqualTo("{\"name\":\"cobra\",\"ready\":true}");
    }
  }

  private static Site.Reply infer(String body) throws Exception {
    return SITE.post(
        INFER, body.replace('\'', '"').replace("ODD", Json.MAPPER.writeValueAsString(Site.ODD)));
  }

  private static void assertRefused(Site.Reply reply, int status, String cause) throws Exception {
    assertThat(reply.status()).as(reply.body()).isEqualTo(status);
    assertThat(reply.json().fieldNames()).toIterable().containsExactly("error");
    assertThat(reply.json().path("error").asText()).contains(cause);
  }
}
