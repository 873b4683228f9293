package io.cobrastreams.format.registry;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.equalTo;
import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.getRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.urlMatching;
import static io.cobrastreams.format.Records.body;
import static io.cobrastreams.format.Records.framed;
import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static io.cobrastreams.format.Records.schema;
import static io.cobrastreams.format.registry.MockRegistry.entry;
import static io.cobrastreams.format.registry.MockRegistry.error;
import static io.cobrastreams.format.registry.MockRegistry.reply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.http.Fault;
import io.cobrastreams.avro.PredictionRecord;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.common.serialization.LongSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaRegistryTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Schema PAIR = recordOf("a", "'double'", "b", "'int'");
  private static final byte[] RECORD = framed(1, body(record(PAIR, 1.0, 2)));
  private static final Prediction PREDICTION =
      new Prediction(1, 0, 2, 3, "7", List.of("lasso"), new double[] {1}, List.of(), List.of());

  @AutoClose private static final MockRegistry REGISTRY = new MockRegistry();

  private final RegistrySettings settings =
      RegistrySettings.at(REGISTRY.url()).withTimeout(PATIENCE);

  @BeforeEach
  void startEmpty() {
    REGISTRY.reset();
  }

  private static FormatSettings formats(RegistrySettings registry) {
    return FormatSettings.builder()
        .output(OutputFormat.CONFLUENT)
        .registry(new SchemaRegistry(registry))
        .build();
  }

  private static Row decodeWithRetries(RecordDecoder decoder) {
    return await()
        .atMost(PATIENCE)
        .ignoreException(RegistryUnavailableException.class)
        .until(() -> decoder.decode(RECORD), Objects::nonNull);
  }

  @Test
  void schemasMayChangeMidStreamAndEachIsFetchedOnceForAllThreads() {
    Schema next = recordOf("b", "'long'", "c", "'string'", "a", "['null','float']");
    REGISTRY.serve("/schemas/ids/1", PAIR);
    REGISTRY.serve("/schemas/ids/70000", next);
    FormatSettings formats = formats(settings);

    for (RecordDecoder decoder : List.of(formats.newDecoder(), formats.newDecoder())) {
      assertThat(decoder.decode(RECORD)).hasToString("{a=1, b=2}");
      assertThat(decoder.decode(framed(70_000, body(record(next, 2L, "x", 1f)))))
          .hasToString("{b=2, c=x, a=1}");
      assertThat(decoder.decode(RECORD)).hasToString("{a=1, b=2}");
    }
    assertThat(REGISTRY.requests()).isEqualTo(2);
  }

  @Test
  void aGuidInTheHeaderNamesTheSchemaOfABareBody() {
    REGISTRY.serve("/schemas/guids/00112233-4455-6677-8899-aabbccddeeff", PAIR);
    byte[] header = HexFormat.of().parseHex("0100112233445566778899aabbccddeeff");

    // This body begins with a zero byte, as one behind an id would.
    assertThat(formats(settings).newDecoder().decode(body(record(PAIR, 1.0, 2)), header))
        .hasToString("{a=1, b=2}");
  }

  @Test
  void framedJsonIsReadWithOrWithoutARegistry() {
    REGISTRY.serveJson("/schemas/ids/2", entry("{}").put("schemaType", "JSON"));
    byte[] record = framed(2, json("{'a':1}"));

    assertThat(formats(settings).newDecoder().decode(record)).hasToString("{a=1}");
    assertThat(FormatSettings.defaults().newDecoder().decode(record)).hasToString("{a=1}");
  }

  @Test
  void aLabelMayBeABareAvroNumber() {
    Schema number = Schema.create(Schema.Type.DOUBLE);
    REGISTRY.serve("/schemas/ids/3", number);
    RecordDecoder decoder = formats(settings).newDecoder();

    assertThat(decoder.decodeNumber(framed(3, body(number, 2.5)), null)).isEqualTo(2.5);
    assertThatThrownBy(() -> decoder.decode(framed(3, body(number, 2.5))))
        .hasMessageContaining("an Avro double");
  }

  @Test
  void anUnknownIdIsABadRecordUntilItIsRegistered() {
    RecordDecoder decoder = formats(settings).newDecoder();
    assertThatThrownBy(() -> decoder.decode(RECORD))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("no schema with id 1");

    REGISTRY.serve("/schemas/ids/1", PAIR);

    assertThat(
            await()
                .atMost(PATIENCE)
                .ignoreException(BadRecordException.class)
                .until(() -> decoder.decode(RECORD), Objects::nonNull))
        .hasToString("{a=1, b=2}");
  }

  @Test
  void recordsWithAnUnknownIdCostTwoRequestsASecond() {
    RecordDecoder decoder = formats(settings).newDecoder().from("in");
    long start = System.nanoTime();
    for (int record = 0; record < 100; record++) {
      assertThatThrownBy(() -> decoder.decode(RECORD)).isInstanceOf(BadRecordException.class);
    }

    long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
    assertThat((long) REGISTRY.requests()).isLessThanOrEqualTo(2 * (seconds + 1));
  }

  static Stream<ResponseDefinitionBuilder> openSubjects() {
    return Stream.of(reply(200, entry(PAIR).toString()), error(404, 40401, "Subject not found"));
  }

  @ParameterizedTest
  @MethodSource("openSubjects")
  void aDeniedIdCostsOnlyItsRecordIfTheTopicsSubjectIsOpen(ResponseDefinitionBuilder subject) {
    denyAll();
    REGISTRY.server.stubFor(get("/subjects/in-value/versions/latest").willReturn(subject));
    REGISTRY.serve("/schemas/ids/1?subject=in-value", PAIR);
    // The default context has another schema under the denied id.
    REGISTRY.serve("/schemas/ids/9", PAIR);
    RecordDecoder decoder = formats(settings).newDecoder().from("in");
    byte[] key = new LongSerializer().serialize("in", 1_767_225_600_000L);

    assertThatThrownBy(() -> decoder.decode(framed(9, body(record(PAIR, 1.0, 2)))))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("id 9 that we may read");
    assertThat(decoder.plainKey(key, "in")).isSameAs(key);
    assertThat(decoder.decode(RECORD)).hasToString("{a=1, b=2}");
  }

  @Test
  void aRecordWaitsWhileItsTopicsSubjectIsDeniedToo() {
    denyAll();
    RecordDecoder decoder = formats(settings).newDecoder().from("in");

    assertThatThrownBy(() -> decoder.decode(RECORD))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContainingAll("403", "in-value");

    REGISTRY.serve("/schemas/ids/1?subject=in-value", PAIR);

    assertThat(decodeWithRetries(decoder)).hasToString("{a=1, b=2}");
  }

  @Test
  void aSmallLongAsKeyIsNotLookedUp() {
    denyAll();
    byte[] key = new LongSerializer().serialize("in", 7L);

    assertThat(formats(settings).newDecoder().plainKey(key, "in")).isSameAs(key);
    assertThat(REGISTRY.requests()).isZero();
  }

  private static void denyAll() {
    REGISTRY.server.stubFor(get(urlMatching(".*")).willReturn(error(403, 403, "Forbidden")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"60", "Fri, 31 Dec 2100 23:59:59 GMT"})
  void aServerThatAsksForAPauseGetsItWhileAnotherIsTried(String retryAfter) {
    REGISTRY.server.stubFor(
        get("/busy/schemas/ids/1")
            .willReturn(error(429, 429, "Slow down").withHeader("Retry-After", retryAfter)));
    REGISTRY.server.stubFor(get("/down/schemas/ids/1").willReturn(error(503, 503, "Down")));
    RecordDecoder decoder =
        formats(
                RegistrySettings.at(REGISTRY.url() + "/busy," + REGISTRY.url() + "/down")
                    .withTimeout(PATIENCE))
            .newDecoder();

    await()
        .atMost(PATIENCE)
        .until(
            () -> {
              assertThatThrownBy(() -> decoder.decode(RECORD))
                  .isInstanceOf(RegistryUnavailableException.class);
              return REGISTRY.requests() >= 4;
            });

    REGISTRY.server.verify(1, getRequestedFor(urlMatching("/busy/.*")));
  }

  @Test
  void anUnknownSchemaTypeAndAMissingRegistryAreNamed() {
    REGISTRY.serveJson("/schemas/ids/1", entry("<schema/>").put("schemaType", "XML"));

    assertThatThrownBy(() -> formats(settings).newDecoder().decode(RECORD))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("XML");
    assertThatThrownBy(() -> FormatSettings.defaults().newDecoder().decode(RECORD))
        .hasMessageContaining("--schema-registry-url");
  }

  static Stream<Arguments> outages() {
    return Stream.of(
        Arguments.of(error(500, 50001, "Error in the backend data store"), "backend data store"),
        Arguments.of(error(429, 429, "Too many requests"), "HTTP 429"),
        Arguments.of(error(401, 401, "Unauthorized"), "--schema-registry-auth"),
        Arguments.of(error(403, 40301, "Denied"), "--schema-registry-auth"),
        Arguments.of(error(404, 404, "HTTP 404 Not Found"), "--schema-registry-url"),
        Arguments.of(reply(502, "<html>Bad gateway</html>"), "HTTP 502"),
        Arguments.of(reply(200, "<html>Please log in</html>"), "--schema-registry-url"),
        Arguments.of(aResponse().withFault(Fault.EMPTY_RESPONSE), "Cannot reach"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("outages")
  void aGoodRecordOutlastsAnOutage(ResponseDefinitionBuilder outage, String cause) {
    REGISTRY.server.stubFor(get("/schemas/ids/1").willReturn(outage));
    RecordDecoder decoder = formats(settings).newDecoder();
    assertThatThrownBy(() -> decoder.decode(RECORD))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining(cause);

    REGISTRY.serve("/schemas/ids/1", PAIR);

    assertThat(decodeWithRetries(decoder)).hasToString("{a=1, b=2}");
  }

  @Test
  void eagerRetriesDoNotFloodAFailingRegistry() {
    REGISTRY.server.stubFor(get("/schemas/ids/1").willReturn(error(503, 503, "Down")));
    RecordDecoder decoder = formats(settings).newDecoder();

    for (int retry = 0; retry < 1_000; retry++) {
      assertThatThrownBy(() -> decoder.decode(RECORD)).hasMessageContaining("Down");
    }

    assertThat(REGISTRY.requests()).isLessThan(20);
  }

  @Test
  void aStalledAnswerTimesOut() {
    REGISTRY.server.stubFor(
        get("/schemas/ids/1")
            .willReturn(reply(200, entry(PAIR).toString()).withChunkedDribbleDelay(50, 3_000)));

    assertThatThrownBy(
            () -> formats(settings.withTimeout(Duration.ofMillis(200))).newDecoder().decode(RECORD))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("no answer within 200 ms");
  }

  @Test
  void theNextUrlServesWhenOneFails() {
    REGISTRY.server.stubFor(
        get("/down/schemas/ids/1")
            .willReturn(aResponse().withFault(Fault.CONNECTION_RESET_BY_PEER)));
    REGISTRY.serve("/up/schemas/ids/1", PAIR);
    RegistrySettings both =
        RegistrySettings.at(REGISTRY.url() + "/down, " + REGISTRY.url() + "/up/");

    assertThat(decodeWithRetries(formats(both).newDecoder())).hasToString("{a=1, b=2}");
  }

  @Test
  void credentialsAreSentAndNeverShown() {
    ResponseDefinitionBuilder schema = reply(200, entry(PAIR).toString());
    REGISTRY.server.stubFor(get("/schemas/ids/1").willReturn(error(401, 401, "Unauthorized")));
    REGISTRY.server.stubFor(get("/schemas/ids/1").withBasicAuth("me", "s:cret").willReturn(schema));
    REGISTRY.server.stubFor(
        get("/schemas/ids/1")
            .withHeader("Authorization", equalTo("Bearer t0ken"))
            .willReturn(schema));
    RegistrySettings inUrl =
        RegistrySettings.at(REGISTRY.url().replace("//", "//me:s%3Acret@")).withTimeout(PATIENCE);
    RegistrySettings wrong =
        RegistrySettings.at(REGISTRY.url().replace("//", "//me:hunter2@")).withTimeout(PATIENCE);

    for (RegistrySettings right :
        List.of(settings.withBasicAuth("me:s:cret"), settings.withToken("t0ken"), inUrl)) {
      assertThat(formats(right).newDecoder().decode(RECORD)).hasToString("{a=1, b=2}");
    }
    assertThatThrownBy(() -> formats(wrong).newDecoder().decode(RECORD))
        .hasMessageContaining("401")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void predictionsCarryTheIdOfTheSchemaRegisteredForTheirTopic() throws IOException {
    REGISTRY.accept("out-value", 258);
    FormatSettings formats = formats(settings);

    formats.newEncoder("out").encode(PREDICTION);
    byte[] bytes = formats.newEncoder("out").encode(PREDICTION);

    assertThat(bytes).startsWith(0, 0, 0, 1, 2);
    assertThat(formats.newPredictionDecoder().decode(bytes))
        .usingRecursiveComparison()
        .isEqualTo(PREDICTION);
    assertThat(REGISTRY.requests()).isOne();
    assertThat(
            new Schema.Parser()
                .parse(new ObjectMapper().readTree(REGISTRY.posted()).get("schema").asText()))
        .isEqualTo(PredictionRecord.getClassSchema());
  }

  @Test
  void aSchemaThatWeMayNotRegisterIsLookedUp() {
    REGISTRY.server.stubFor(
        post("/subjects/out-value/versions").willReturn(error(403, 40301, "Denied")));
    REGISTRY.server.stubFor(post("/subjects/out-value").willReturn(reply(200, "{\"id\":9}")));

    assertThat(formats(settings).newEncoder("out").encode(PREDICTION)).startsWith(0, 0, 0, 0, 9);
  }

  @Test
  void anIncompatibleSubjectCostsNoRecord() {
    REGISTRY.server.stubFor(
        post("/subjects/out-value/versions").willReturn(error(409, 409, "Incompatible schema")));

    assertThatThrownBy(() -> formats(settings).newEncoder("out").encode(PREDICTION))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContainingAll("out-value", "Incompatible schema");
  }

  @Test
  void anOauthTokenIsKeptUntilTheRegistryRefusesIt() {
    SchemaRegistry registry =
        new SchemaRegistry(
            settings.withOauth(REGISTRY.url() + "/token", "me:s:cret", "schemas read"));
    grant("first");
    assertThat(registry.byId(1).text()).isEqualTo("first");
    assertThat(registry.byId(2).text()).isEqualTo("first");
    assertThat(REGISTRY.requests()).isEqualTo(3);

    grant("second");

    assertThatThrownBy(() -> registry.byId(3)).isInstanceOf(RegistryUnavailableException.class);
    await()
        .atMost(PATIENCE)
        .ignoreException(RegistryUnavailableException.class)
        .until(() -> registry.byId(3).text(), "second"::equals);
  }

  @Test
  void aRefusedOauthClientIsToldSoWithoutItsSecret() {
    REGISTRY.server.stubFor(
        post("/token").willReturn(reply(401, "{\"error\":\"invalid_client\"}")));
    RegistrySettings oauth = settings.withOauth(REGISTRY.url() + "/token", "me:hunter2", null);

    assertThatThrownBy(() -> formats(oauth).newDecoder().decode(RECORD))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContainingAll("OAuth", "invalid_client")
        .hasMessageNotContaining("hunter2");
  }

  /** Makes this the only token that is given and accepted. Every schema's text is the token. */
  private static void grant(String token) {
    REGISTRY.server.stubFor(
        post("/token")
            .withBasicAuth("me", "s%3Acret")
            .withRequestBody(equalTo("grant_type=client_credentials&scope=schemas+read"))
            .willReturn(
                reply(200, "{\"access_token\":\"%s\",\"expires_in\":3600}".formatted(token))));
    REGISTRY.server.stubFor(get(urlMatching("/schemas/.*")).willReturn(error(401, 401, "Expired")));
    REGISTRY.server.stubFor(
        get(urlMatching("/schemas/.*"))
            .withHeader("Authorization", equalTo("Bearer " + token))
            .willReturn(reply(200, entry(token).toString())));
  }
}
