package io.cobrastreams.format.registry;

import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.urlMatching;
import static io.cobrastreams.format.Records.framed;
import static io.cobrastreams.format.Records.schema;
import static io.cobrastreams.format.registry.MockRegistry.entry;
import static io.cobrastreams.format.registry.MockRegistry.reply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RecordDecoder;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Schemas that refer to others in the registry. */
class SchemaReferencesTest {
  @AutoClose private static final MockRegistry REGISTRY = new MockRegistry();

  private final RecordDecoder decoder =
      FormatSettings.builder()
          .registry(
              new SchemaRegistry(
                  RegistrySettings.at(REGISTRY.url()).withTimeout(Duration.ofSeconds(30))))
          .build()
          .newDecoder();

  @BeforeEach
  void startEmpty() {
    REGISTRY.reset();
  }

  @Test
  void referencesAreResolvedThroughOtherReferences() {
    String unit = "{'type':'record','name':'Unit','fields':[{'name':'n','type':'int'}]}";
    String point = "{'type':'record','name':'Point','fields':[{'name':'u','type':%s}]}";
    REGISTRY.serve("/subjects/my%20unit/versions/2?deleted=true", unit.replace('\'', '"'));
    REGISTRY.serveJson(
        "/subjects/point/versions/2?deleted=true", referring(point.formatted("'Unit'"), "my unit"));
    REGISTRY.serveJson(
        "/schemas/ids/1",
        referring(
            "{'type':'record','name':'R','fields':[{'name':'p','type':'Point'},{'name':'q','type':'Unit'}]}",
            "point",
            "my unit"));

    assertThat(decoder.decode(framed(1, new byte[] {2, 4}))).hasToString("{p.u.n=1, q.n=2}");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void referencesAreResolvedInTheContextOfTheirParent(boolean replyNamesSubject) {
    String unit =
        "{'type':'record','name':'Unit','fields':[{'name':'%s','type':'int'},{'name':'%s','type':'int'}]}";
    ObjectNode point =
        referring("{'type':'record','name':'Point','fields':[{'name':'u','type':'Unit'}]}", "unit");
    ObjectNode root =
        referring("{'type':'record','name':'R','fields':[{'name':'p','type':'Point'}]}", "point");
    if (replyNamesSubject) {
      root.put("subject", ":.shop:in-value");
    } else {
      REGISTRY.server.stubFor(
          get("/schemas/ids/1/versions?subject=in-value&deleted=true")
              .willReturn(reply(200, "[{\"subject\":\":.shop:in-value\",\"version\":1}]")));
    }
    REGISTRY.serveJson("/schemas/ids/1?subject=in-value", root);
    REGISTRY.serveJson("/subjects/point/versions/2?deleted=true", point);
    REGISTRY.serveJson("/subjects/%3A.shop%3Apoint/versions/2?deleted=true", point);
    REGISTRY.serve("/subjects/unit/versions/2?deleted=true", schema(unit.formatted("b", "a")));
    REGISTRY.serve(
        "/subjects/%3A.shop%3Aunit/versions/2?deleted=true", schema(unit.formatted("a", "b")));

    assertThat(decoder.from("in").decode(framed(1, new byte[] {2, 4})))
        .hasToString("{p.u.a=1, p.u.b=2}");
  }

  @Test
  void theFirstReferenceOfANameWinsWhateverItsVersion() {
    String unit = "{'type':'record','name':'Unit','fields':[{'name':'%s','type':'int'}]}";
    ObjectNode point =
        referring("{'type':'record','name':'Point','fields':[{'name':'u','type':'Unit'}]}", "unit");
    ((ObjectNode) point.at("/references/0")).put("version", 1);
    REGISTRY.serve("/subjects/unit/versions/1?deleted=true", schema(unit.formatted("old")));
    REGISTRY.serve("/subjects/unit/versions/2?deleted=true", schema(unit.formatted("new")));
    REGISTRY.serveJson("/subjects/point/versions/2?deleted=true", point);
    REGISTRY.serveJson(
        "/schemas/ids/1",
        referring(
            "{'type':'record','name':'R','fields':[{'name':'p','type':'Point'}]}",
            "unit",
            "point"));

    assertThat(decoder.decode(framed(1, new byte[] {2}))).hasToString("{p.u.new=1}");
  }

  @Test
  void aSchemaWithTooManyReferencesIsRefused() {
    REGISTRY.server.stubFor(
        get(urlMatching("/subjects/.*")).willReturn(reply(200, entry("\"int\"").toString())));
    String[] subjects = IntStream.rangeClosed(1, 101).mapToObj(n -> "s" + n).toArray(String[]::new);
    REGISTRY.serveJson("/schemas/ids/1", referring("'int'", subjects));

    assertThatThrownBy(() -> decoder.decode(framed(1, new byte[] {2})))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("limit of 100");
  }

  private static ObjectNode referring(String schema, String... subjects) {
    ObjectNode entry = entry(schema.replace('\'', '"'));
    for (String subject : subjects) {
      entry
          .withArray("references")
          .addObject()
          .put("name", subject)
          .put("subject", subject)
          .put("version", 2);
    }
    return entry;
  }
}
