package io.cobrastreams.format.registry;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.containing;
import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.matchingJsonPath;
import static com.github.tomakehurst.wiremock.client.WireMock.post;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;

/** A stand-in on loopback that answers as the Schema Registry's API is documented to. */
public final class MockRegistry implements AutoCloseable {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";

  final WireMockServer server;

  public MockRegistry() {
    this(WireMockConfiguration.options().dynamicPort());
  }

  MockRegistry(WireMockConfiguration options) {
    server = new WireMockServer(options.bindAddress("127.0.0.1").templatingEnabled(false));
    server.start();
    reset();
  }

  public String url() {
    return "http://127.0.0.1:" + server.port();
  }

  /** Forgets all schemas and requests. */
  void reset() {
    server.resetAll();
    server.stubFor(any(anyUrl()).atPriority(9).willReturn(error(404, 40403, "Schema not found")));
  }

  public void serve(String path, Object schema) {
    serveJson(path, entry(schema));
  }

  void serveJson(String path, ObjectNode entry) {
    server.stubFor(get(path).willReturn(reply(200, entry.toString())));
  }

  /** Gives this id to the schema that is posted for a subject. */
  public void accept(String subject, int id) {
    server.stubFor(
        post("/subjects/" + subject + "/versions")
            .withHeader("Content-Type", containing(MEDIA_TYPE))
            .withRequestBody(matchingJsonPath("$.schema"))
            .willReturn(reply(200, "{\"id\":" + id + "}")));
  }

  /** Returns the body of the latest POST. */
  public String posted() {
    return server.getAllServeEvents().stream()
        .map(event -> event.getRequest().getBodyAsString())
        .filter(body -> !body.isEmpty())
        .findFirst()
        .orElseThrow();
  }

  int requests() {
    return server.getAllServeEvents().size();
  }

  static ObjectNode entry(Object schema) {
    return JsonNodeFactory.instance.objectNode().put("schema", schema.toString());
  }

  static ResponseDefinitionBuilder error(int status, int code, String message) {
    return reply(status, "{\"error_code\":%d,\"message\":\"%s\"}".formatted(code, message));
  }

  static ResponseDefinitionBuilder reply(int status, String body) {
    return aResponse().withStatus(status).withHeader("Content-Type", MEDIA_TYPE).withBody(body);
  }

  @Override
  public void close() {
    server.stop();
  }
}
