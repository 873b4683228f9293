package io.cobrastreams.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides who is answered. */
final class Access {
  private static final String BEARER = "Bearer ";
  private static final Pattern PROBE = Pattern.compile("/v2/health/(live|ready)/?");
  private static final Pattern ASSET = Pattern.compile(PageRoutes.ASSETS + "[\\w-]+\\.\\w+");
  private static final Pattern LOCAL_HOST =
      Pattern.compile("(?i)(([\\w-]+\\.)*localhost|[\\w-]*|[0-9.]+|\\[[0-9a-f:.]+])(:\\d+)?");

  private final @Nullable String token;
  private final boolean loopback;

  Access(@Nullable String token, boolean loopback) {
    this.token = token;
    this.loopback = loopback;
  }

  Optional<String> warning() {
    return token != null || loopback
        ? Optional.empty()
        : Optional.of(
            "The HTTP server listens beyond loopback without a token: whoever reaches it can use"
                + " the model and read dead letters. Set --http-token.");
  }

  void check(Context request) {
    request
        .header(
            "Content-Security-Policy",
            "default-src 'self'; base-uri 'none'; frame-ancestors 'none'")
        .header("X-Content-Type-Options", "nosniff")
        .header("Cache-Control", "no-store");
    if (PROBE.matcher(request.path()).matches() || ASSET.matcher(request.path()).matches()) {
      return;
    }
    if (token != null) {
      checkToken(request, token);
    } else if (loopback) {
      checkHost(request);
    }
  }

  private static void checkToken(Context request, String token) {
    String header = Objects.requireNonNullElse(request.header("Authorization"), "");
    if (header.regionMatches(true, 0, BEARER, 0, BEARER.length())
        && MessageDigest.isEqual(
            header.substring(BEARER.length()).strip().getBytes(UTF_8), token.getBytes(UTF_8))) {
      return;
    }
    request.status(HttpStatus.UNAUTHORIZED).header("WWW-Authenticate", "Bearer");
    // A browser cannot send the header by itself, so it gets the empty page, which asks for it.
    if (!request.path().equals("/")) {
      throw new Refusal(
          HttpStatus.UNAUTHORIZED, "Send this server's token as \"Authorization: Bearer TOKEN\".");
    }
  }

  /** Any web site can point its own name at 127.0.0.1, and then read a local server as its own. */
  private static void checkHost(Context request) {
    if (!LOCAL_HOST.matcher(Objects.requireNonNullElse(request.header("Host"), "")).matches()) {
      throw new Refusal(
          HttpStatus.FORBIDDEN,
          "Without a token this server answers only as localhost. Use that, or set --http-token.");
    }
  }
}
