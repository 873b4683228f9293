package io.cobrastreams.format.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** OAuth's client credentials grant (RFC 6749, 4.4): how to ask for a token, and the latest one. */
final class AccessTokens {
  private static final long USUAL_LIFE_SECONDS = 300;
  private static final long LONGEST_LIFE_SECONDS = Duration.ofDays(1).toSeconds();

  private final URI endpoint;
  private final String login;
  private final String form;

  private @Nullable String token;
  private long renewAt;

  AccessTokens(URI endpoint, String client, String secret, @Nullable String scope) {
    this.endpoint = endpoint;
    String pair = URLEncoder.encode(client, UTF_8) + ":" + URLEncoder.encode(secret, UTF_8);
    login = "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
    form =
        "grant_type=client_credentials"
            + (scope == null ? "" : "&scope=" + URLEncoder.encode(scope, UTF_8));
  }

  URI endpoint() {
    return endpoint;
  }

  HttpRequest request() {
    return HttpRequest.newBuilder(endpoint)
        .header("Authorization", login)
        .header("Accept", "application/json")
        .header("Content-Type", "application/x-www-form-urlencoded")
        .POST(HttpRequest.BodyPublishers.ofString(form))
        .build();
  }

  /** Returns the latest token, or null if a new one is due. */
  synchronized @Nullable String current() {
    return System.nanoTime() - renewAt < 0 ? token : null;
  }

  /** Keeps the token in a server's answer for four fifths of its life; null if there is none. */
  synchronized @Nullable String accept(JsonNode answer) {
    String given = answer.path("access_token").asText("");
    long life =
        Math.min(answer.path("expires_in").asLong(USUAL_LIFE_SECONDS), LONGEST_LIFE_SECONDS);
    renewAt = System.nanoTime() + Duration.ofSeconds(Math.max(0, life)).toNanos() / 5 * 4;
    token = given.matches("[!-~]+") ? given : null;
    return token;
  }

  /** Drops a token that the registry has refused: it may have been revoked. */
  synchronized void forget() {
    token = null;
  }
}
