package io.cobrastreams.http;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.monitor.Deployment;
import io.cobrastreams.monitor.Metrics;
import io.cobrastreams.monitor.Monitor;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.topology.scoring.RequestFeed;
import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one HTTP server of a process. No route changes anything, unless requests are learned from.
 */
public final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);

  /**
   * Where to listen.
   *
   * @param port 0 for any free one
   * @param insist whether it is a failure if the port is taken; if not, a free one will do
   * @param token what requests must carry as a bearer token, if anything
   * @param tls our key and certificate, or null for plain HTTP
   * @param learns whether the rows of a request that has an id go to the features topic
   */
  public record Settings(
      String host,
      int port,
      boolean insist,
      @Nullable String token,
      @Nullable SSLContext tls,
      boolean learns) {
    public Settings(
        String host, int port, boolean insist, @Nullable String token, @Nullable SSLContext tls) {
      this(host, port, insist, token, tls, false);
    }

    public Settings learning() {
      return new Settings(host, port, insist, token, tls, true);
    }

    /** Leaves out the token. */
    @Override
    public String toString() {
      return host + ":" + port;
    }
  }

  private final Javalin server;
  private final InetAddress address;
  private final String scheme;
  private final ScheduledExecutorService clock;
  private final @Nullable RequestFeed feed;

  @SuppressWarnings("FutureReturnValueIgnored") // The ticks end with the executor.
  WebServer(Settings settings, Cluster cluster, Deployment deployment, Monitor monitor) {
    address = resolve(settings.host());
    scheme = settings.tls() == null ? "http" : "https";
    int port = port(settings);
    Access access = new Access(settings.token(), address.isLoopbackAddress());
    Metrics metrics = new Metrics(monitor, deployment);
    feed = settings.learns() ? new RequestFeed(cluster, monitor.registry) : null;
    server =
        Javalin.create(
            config -> {
              configure(config);
              SSLContext tls = settings.tls();
              if (tls != null) {
                config.jetty.addConnector((jetty, http) -> tlsConnector(jetty, http, tls, port));
              }
              config.routes.before(access::check);
              config.routes.get(
                  "/metrics",
                  request ->
                      request
                          .contentType("text/plain; version=0.0.4; charset=utf-8")
                          .result(metrics.scrape()));
              new InferenceRoutes(cluster.name(), deployment, monitor.registry, feed)
                  .addTo(config.routes);
              PageRoutes.addTo(config.routes, cluster, deployment, monitor);
            });
    listen(settings, port);
    access.warning().ifPresent(LOG::warn);
    clock = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "cobra-monitor"));
    clock.scheduleWithFixedDelay(monitor::tick, 1, 1, TimeUnit.SECONDS);
  }

  /** Starts to answer for a pipeline that {@code monitor} listens to. */
  public static WebServer start(
      Settings settings, Cluster cluster, Pipeline pipeline, Monitor monitor) {
    return new WebServer(settings, cluster, Deployment.of(pipeline), monitor);
  }

  /** Returns the address of the status page. */
  public String url() {
    String host = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
    return scheme
        + "://"
        + (host.contains(":") ? "[" + host + "]" : host)
        + ":"
        + server.port()
        + "/";
  }

  @Override
  public void close() {
    clock.shutdownNow();
    server.stop();
    if (feed != null) {
      feed.close();
    }
  }

  private static InetAddress resolve(String host) {
    try {
      return InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw new CobraException(
          Cells.quote(host) + " is not an address of this machine. Check --http-host.", e);
    }
  }

  private Connector tlsConnector(Server jetty, HttpConfiguration http, SSLContext tls, int port) {
    SslContextFactory.Server keys = new SslContextFactory.Server();
    keys.setSslContext(tls);
    // Probes come by address, which a certificate seldom names.
    http.addCustomizer(new SecureRequestCustomizer(false));
    ServerConnector connector = new ServerConnector(jetty, keys, new HttpConnectionFactory(http));
    connector.setHost(address.getHostAddress());
    connector.setPort(port);
    return connector;
  }

  private void listen(Settings settings, int port) {
    try {
      server.start(address.getHostAddress(), port);
    } catch (RuntimeException e) {
      throw new CobraException(
          "The HTTP server cannot listen on %s (%s). Choose another --http-port, or 0 for a free one."
              .formatted(settings, ExceptionUtils.getRootCause(e).getMessage()),
          e);
    }
  }

  private int port(Settings settings) {
    if (settings.insist() || settings.port() == 0) {
      return settings.port();
    }
    try (ServerSocket trial = new ServerSocket(settings.port(), 1, address)) {
      return trial.getLocalPort();
    } catch (IOException e) {
      LOG.warn("Port {} is taken, so HTTP uses a free one. --http-port sets it.", settings.port());
      return 0;
    }
  }

  private static void configure(JavalinConfig config) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.prefer405over404 = true;
    config.routes.exception(
        Refusal.class,
        (refusal, request) -> fail(request, refusal.status.getCode(), refusal.getMessage()));
    config.routes.exception(
        HistoryUnavailableException.class,
        (away, request) ->
            fail(request, HttpStatus.SERVICE_UNAVAILABLE.getCode(), away.getMessage()));
    config.routes.exception(
        HttpResponseException.class,
        (refusal, request) -> fail(request, refusal.getStatus(), refusal.getMessage()));
    config.routes.exception(
        IOException.class,
        (cut, request) ->
            fail(request, HttpStatus.BAD_REQUEST.getCode(), "The request's body was cut short."));
    config.routes.exception(
        Exception.class,
        (failure, request) -> {
          LOG.error("An HTTP request for {} failed.", request.path(), failure);
          fail(
              request,
              HttpStatus.INTERNAL_SERVER_ERROR.getCode(),
              "The server failed. Its log says why.");
        });
  }

  private static void fail(Context request, int status, @Nullable String message) {
    // A stranger is not to hold a thread for as long as it cares to send.
    if (status != HttpStatus.UNAUTHORIZED.getCode() && status != HttpStatus.FORBIDDEN.getCode()) {
      Json.discardBody(request);
    }
    Json.reply(request.status(status), Map.of("error", String.valueOf(message)));
  }
}
