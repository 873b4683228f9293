package io.cobrastreams.format.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CobraException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Where a registry is and how to talk to it. Immutable; holds secrets, and prints none. */
public final class RegistrySettings {
  /** How long one request may take, unless set otherwise: well within a Kafka transaction. */
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(3);

  final List<String> urls;
  final @Nullable String authorization;
  final @Nullable AccessTokens tokens;
  final @Nullable SSLContext tls;
  final Duration timeout;

  private RegistrySettings(
      List<String> urls,
      @Nullable String authorization,
      @Nullable AccessTokens tokens,
      @Nullable SSLContext tls,
      Duration timeout) {
    this.urls = urls;
    this.authorization = authorization;
    this.tokens = tokens;
    this.tls = tls;
    this.timeout = timeout;
  }

  /** Names one registry's URLs, separated by commas. A URL may hold {@code user:password@}. */
  public static RegistrySettings at(String urls) {
    List<URI> parsed =
        Arrays.stream(urls.split(",", -1)).map(url -> parse(url, "--schema-registry-url")).toList();
    RegistrySettings settings =
        new RegistrySettings(
            parsed.stream().map(RegistrySettings::withoutCredentials).distinct().toList(),
            null,
            null,
            null,
            DEFAULT_TIMEOUT);
    String credentials = parsed.get(0).getUserInfo();
    return credentials == null ? settings : settings.withBasicAuth(credentials);
  }

  /** Authenticates with {@code user:password}. */
  public RegistrySettings withBasicAuth(String userAndPassword) {
    String encoded = Base64.getEncoder().encodeToString(userAndPassword.getBytes(UTF_8));
    return new RegistrySettings(urls, "Basic " + encoded, null, tls, timeout);
  }

  /** Authenticates with a bearer token. */
  public RegistrySettings withToken(String token) {
    if (!token.strip().matches("[!-~]+")) {
      throw new CobraException("The schema registry's token must be one word of ASCII characters.");
    }
    return new RegistrySettings(urls, "Bearer " + token.strip(), null, tls, timeout);
  }

  /** Authenticates with tokens that an OAuth server gives for a client's {@code id:secret}. */
  public RegistrySettings withOauth(String tokenUrl, String idAndSecret, @Nullable String scope) {
    String[] client = idAndSecret.split(":", 2);
    if (client.length < 2) {
      throw new CobraException("For OAuth, --schema-registry-auth must be CLIENT_ID:SECRET.");
    }
    URI endpoint = parse(tokenUrl, "--schema-registry-oauth-url");
    return new RegistrySettings(
        urls, null, new AccessTokens(endpoint, client[0], client[1], scope), tls, timeout);
  }

  /** Trusts, and presents, other certificates than the JDK's. */
  public RegistrySettings withTls(SSLContext context) {
    return new RegistrySettings(urls, authorization, tokens, context, timeout);
  }

  /** Sets how long one request may take. */
  public RegistrySettings withTimeout(Duration limit) {
    if (limit.isNegative() || limit.isZero()) {
      throw new CobraException("The schema registry's time-out must be above 0.");
    }
    return new RegistrySettings(urls, authorization, tokens, tls, limit);
  }

  private static URI parse(String url, String option) {
    try {
      URI uri = new URI(url.strip());
      if (uri.getHost() != null && String.valueOf(uri.getScheme()).matches("https?")) {
        return uri;
      }
      throw badUrl(option);
    } catch (URISyntaxException e) {
      throw badUrl(option);
    }
  }

  // Neither the URL nor the parser's message is shown: they may hold a password.
  private static CobraException badUrl(String option) {
    return new CobraException(
        option
            + " must look like http://host:8081 or https://host, with no"
            + " underscore in the host's name.");
  }

  private static String withoutCredentials(URI uri) {
    String port = uri.getPort() < 0 ? "" : ":" + uri.getPort();
    return uri.getScheme() + "://" + uri.getHost() + port + uri.getRawPath().replaceAll("/+$", "");
  }
}
