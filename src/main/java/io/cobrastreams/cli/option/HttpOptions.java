package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.format.registry.TlsStores;
import io.cobrastreams.format.registry.TlsStores.Store;
import io.cobrastreams.http.WebServer;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the HTTP server. */
public final class HttpOptions {
  private static final int LAST_PORT = 65_535;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description =
          "The port of the status page, metrics and inference; 0 picks a free one. Default: 8080"
              + " for run, unless that is taken; a free one for demo.")
  private @Nullable Integer port;

  @Option(
      names = "--http-host",
      paramLabel = "ADDRESS",
      description = "The address to listen on; 0.0.0.0 is all of them. Default: 127.0.0.1.")
  private String host = "127.0.0.1";

  @Option(
      names = "--http-token",
      paramLabel = "TOKEN",
      description =
          "Require this bearer token on all routes but the health checks. Prefer COBRA_HTTP_TOKEN,"
              + " since other users can see a flag.")
  private @Nullable String token;

  @Option(
      names = "--http-keystore",
      paramLabel = "FILE",
      description =
          "Serve HTTPS with this key and certificate: PKCS #12, JKS, or one PEM file with both.")
  private @Nullable Path keystore;

  @Option(
      names = "--http-keystore-password",
      paramLabel = "PASSWORD",
      description = "The password of the HTTP server's keystore.")
  private @Nullable String keystorePassword;

  public WebServer.Settings settings(int usualPort) {
    if (token != null && !token.matches("[!-~]+")) {
      throw new UsageException("--http-token must be printable ASCII, without spaces.");
    }
    if (keystore == null && keystorePassword != null) {
      throw new UsageException("--http-keystore-password needs --http-keystore.");
    }
    SSLContext tls =
        keystore == null ? null : TlsStores.context(null, new Store(keystore, keystorePassword));
    if (port == null) {
      return new WebServer.Settings(host, usualPort, false, token, tls);
    }
    if (port < 0 || port > LAST_PORT) {
      throw new UsageException("--http-port must be from 0 to 65535, but is " + port + ".");
    }
    return new WebServer.Settings(host, port, true, token, tls);
  }
}
