package io.cobrastreams.format.registry;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.cobrastreams.feature.Cells;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.apache.commons.lang3.Range;
import org.jspecify.annotations.Nullable;

/**
 * HTTP to one of a registry's URLs. After a failure it moves to the next URL and backs off: until
 * the pause is over, calls fail at once, so callers may retry as often as they like.
 */
final class RegistryConnection {
  /**
   * An answer.
   *
   * @param body a missing node if it was not JSON
   * @param retryAfter how long the server asks to be left alone
   */
  record Reply(String url, int status, JsonNode body, Duration retryAfter) {
    boolean isOk() {
      return status / 100 == 2;
    }

    boolean isTemporaryFailure() {
      return Set.of(429, 500, 502, 503, 504).contains(status);
    }
  }

  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);
  private static final Duration LONGEST_RETRY_AFTER = Duration.ofMinutes(1);
  private static final ObjectMapper JSON = new ObjectMapper();

  private final RegistrySettings settings;
  private final HttpClient client;

  // By URL, since one server's Retry-After says nothing of the others.
  private final Map<String, Long> busyUntil = new ConcurrentHashMap<>();
  private int current;
  private int failures;
  private long pausedUntil;
  private String lastFailure = "";

  RegistryConnection(RegistrySettings settings) {
    this.settings = settings;
    // Redirects are not followed: they would take our credentials to another host.
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(settings.timeout);
    client = (settings.tls == null ? builder : builder.sslContext(settings.tls)).build();
  }

  /** Sends a GET, or with a body a POST. */
  Reply send(String path, @Nullable String body) {
    String url = urlUnlessPaused();
    try {
      Reply reply = exchange(url, path, body);
      if (reply.status() == 401 && settings.tokens != null) {
        settings.tokens.forget();
      }
      if (reply.body().has("schema") || reply.body().has("id")) {
        recovered();
      }
      return reply;
    } catch (IOException e) {
      throw failed(url, "Cannot reach the schema registry at " + url + ": " + explain(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new RegistryUnavailableException("Interrupted while asking the schema registry.");
    }
  }

  /** Backs off after an answer that is of no use, and says why it is not. */
  RegistryUnavailableException refusal(String wish, Reply reply) {
    busyUntil.put(reply.url(), System.nanoTime() + reply.retryAfter().toNanos());
    String message = reply.body().path("message").asText();
    String remedy =
        switch (reply.status()) {
          case 401, 403 ->
              settings.tokens == null
                  ? "Check --schema-registry-auth or --schema-registry-token."
                  : "Check the OAuth client's rights, and --schema-registry-oauth-scope.";
          case 409, 422 -> "Check the subject's schemas, mode and compatibility setting.";
          default ->
              reply.isTemporaryFailure()
                  ? "It may be overloaded or starting."
                  : "Check --schema-registry-url.";
        };
    return failed(
        reply.url(),
        "The schema registry at %s did not %s: HTTP %d%s. %s"
            .formatted(
                reply.url(),
                wish,
                reply.status(),
                message.isEmpty() ? "" : ", " + Cells.quote(message),
                remedy));
  }

  private Reply exchange(String url, String path, @Nullable String body)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + path))
            .header("Accept", MEDIA_TYPE + ", application/json");
    if (settings.tokens != null) {
      request.header("Authorization", "Bearer " + token(settings.tokens, url));
    } else if (settings.authorization != null) {
      request.header("Authorization", settings.authorization);
    }
    if (body != null) {
      request.header("Content-Type", MEDIA_TYPE).POST(HttpRequest.BodyPublishers.ofString(body));
    }
    return exchange(url, request.build());
  }

  private String token(AccessTokens tokens, String url) throws InterruptedException {
    String token = tokens.current();
    if (token != null) {
      return token;
    }
    String fault;
    try {
      Reply reply = exchange(url, tokens.request());
      token = reply.isOk() ? tokens.accept(reply.body()) : null;
      if (token != null) {
        return token;
      }
      String error = reply.body().path("error").asText();
      fault = "HTTP " + reply.status() + (error.isEmpty() ? "" : ", " + Cells.quote(error));
    } catch (IOException e) {
      fault = e instanceof ConnectException ? "no connection" : String.valueOf(e.getMessage());
    }
    throw failed(
        url,
        "The OAuth server at %s gave no token: %s. Check --schema-registry-oauth-url and --schema-registry-auth."
            .formatted(tokens.endpoint().getHost(), fault));
  }

  private Reply exchange(String url, HttpRequest request) throws IOException, InterruptedException {
    // A request's own time-out ends with the headers, and a body can stall too.
    Future<HttpResponse<String>> pending =
        client.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    try {
      HttpResponse<String> response =
          pending.get(settings.timeout.toMillis(), TimeUnit.MILLISECONDS);
      Duration retryAfter =
          response
              .headers()
              .firstValue("Retry-After")
              .map(RegistryConnection::pauseOf)
              .orElse(Duration.ZERO);
      return new Reply(url, response.statusCode(), parse(response.body()), retryAfter);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    } catch (TimeoutException e) {
      throw new HttpTimeoutException("no answer");
    } finally {
      pending.cancel(true);
    }
  }

  /** Reads a number of seconds, or a date. */
  private static Duration pauseOf(String retryAfter) {
    try {
      Duration asked =
          retryAfter.matches("\\d{1,18}")
              ? Duration.ofSeconds(Long.parseLong(retryAfter))
              : Duration.between(
                  Instant.now(),
                  DateTimeFormatter.RFC_1123_DATE_TIME.parse(retryAfter, Instant::from));
      return Range.of(Duration.ZERO, LONGEST_RETRY_AFTER).fit(asked);
    } catch (DateTimeException unreadable) {
      return Duration.ZERO;
    }
  }

  private static JsonNode parse(String body) {
    try {
      return JSON.readTree(body);
    } catch (JsonProcessingException notJson) {
      return MissingNode.getInstance();
    }
  }

  private String explain(IOException e) {
    if (e instanceof HttpTimeoutException) {
      return "no answer within "
          + settings.timeout.toMillis()
          + " ms. Check the URL, or raise --schema-registry-timeout-ms.";
    }
    if (e instanceof SSLException) {
      return "TLS failed ("
          + e.getMessage()
          + "). Check --schema-registry-truststore and --schema-registry-keystore.";
    }
    String cause = e instanceof ConnectException ? "no connection" : e.getMessage();
    return cause + ". Check that it runs, and --schema-registry-url.";
  }

  private synchronized String urlUnlessPaused() {
    long now = System.nanoTime();
    boolean paused = failures > 0 && now - pausedUntil < 0;
    for (int step = 0; !paused && step < settings.urls.size(); step++) {
      String url = settings.urls.get((current + step) % settings.urls.size());
      if (now - busyUntil.getOrDefault(url, now) >= 0) {
        return url;
      }
    }
    throw new RegistryUnavailableException(lastFailure);
  }

  private synchronized void recovered() {
    failures = 0;
  }

  private synchronized RegistryUnavailableException failed(String url, String message) {
    int rounds = Math.min(failures++ / settings.urls.size(), 10);
    pausedUntil =
        System.nanoTime() + Math.min(FIRST_PAUSE.toNanos() << rounds, LONGEST_PAUSE.toNanos());
    // Counted from the URL that failed, or two threads failing at once would skip a good one.
    current = (settings.urls.indexOf(url) + 1) % settings.urls.size();
    lastFailure = message;
    return new RegistryUnavailableException(message);
  }
}
