package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;

/** The HTTP server of a running command. */
public record Page(String url) {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** Waits for a command to print its address. */
  public static Page of(Cobra run) {
    await()
        .atMost(Launched.PATIENCE)
        .until(() -> run.out().contains("http:") || !run.err().isEmpty());
    assertThat(run.err()).isEmpty();
    return new Page(run.out().replaceFirst("(?s).*(http:\\S+).*", "$1"));
  }

  /** Returns a series' value, or NaN while it is absent. */
  public double metric(String series) throws Exception {
    return send(HttpRequest.newBuilder(URI.create(url + "metrics")))
        .lines()
        .filter(line -> line.startsWith(series + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
        .findFirst()
        .orElse(Double.NaN);
  }

  JsonNode infer(String model, String body) throws Exception {
    URI route = URI.create(url + "v2/models/" + model + "/infer");
    return new ObjectMapper()
        .readTree(send(HttpRequest.newBuilder(route).POST(BodyPublishers.ofString(body))));
  }

  /** Sends a body with these headers, names and values in turn, and returns the reply's start. */
  String inferRaw(String model, byte[] body, String... headers) throws Exception {
    URI route = URI.create(url + "v2/models/" + model + "/infer");
    String reply =
        send(HttpRequest.newBuilder(route).headers(headers).POST(BodyPublishers.ofByteArray(body)));
    return reply.substring(0, Math.min(reply.length(), 1000));
  }

  private static String send(HttpRequest.Builder request) throws Exception {
    return CLIENT.send(request.build(), BodyHandlers.ofString()).body();
  }
}
