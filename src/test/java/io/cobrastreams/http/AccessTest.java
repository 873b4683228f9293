package io.cobrastreams.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.registry.TlsStores;
import io.cobrastreams.format.registry.TlsStores.Store;
import io.cobrastreams.monitor.Monitor;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.testing.SelfSigned;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AccessTest {
  @Test
  void aTokenGuardsAllButTheHealthChecks() throws Exception {
    try (Site site = new Site("sesame").serve()) {
      for (String path :
          List.of("/", "/metrics", "/v2", "/v2/models/cobra", "/page/status", "/page/model")) {
        assertThat(site.get(path).status()).as(path).isEqualTo(401);
        assertThat(site.send(site.request(path).header("Authorization", "Bearer wrong")).status())
            .isEqualTo(401);
        assertThat(site.send(site.request(path).header("Authorization", "bearer sesame")).status())
            .isEqualTo(200);
      }
      assertThat(site.post("/v2/models/cobra/infer", "{}").json().path("error").asText())
          .contains("Bearer");
      assertThat(site.get("/v2/health/live").status()).isEqualTo(200);
      assertThat(site.get("/v2/health/ready").status()).isEqualTo(200);
    }
  }

  @Test
  void withoutATokenALoopbackServerAnswersOnlyToLocalNames() throws Exception {
    try (Site site = new Site(null)) {
      assertThat(replyAs(site, "localhost:8080")).startsWith("HTTP/1.1 200");
      assertThat(replyAs(site, "[::1]:8080")).startsWith("HTTP/1.1 200");
      assertThat(replyAs(site, "some.site.test"))
          .startsWith("HTTP/1.1 403")
          .contains("--http-token");
    }
  }

  @Test
  void onlyAnOpenServerBeyondLoopbackDrawsAWarning() {
    assertThat(new Access(null, false).warning()).get().asString().contains("--http-token");
    assertThat(new Access("sesame", false).warning()).isEmpty();
    assertThat(new Access(null, true).warning()).isEmpty();
  }

  @Test
  void aTakenPortIsAFailureOnlyIfItWasAskedFor() {
    try (Site site = new Site(null)) {
      int taken = URI.create(site.server.url()).getPort();
      assertThatThrownBy(() -> start(site, taken, true))
          .isInstanceOf(CobraException.class)
          .hasMessageContainingAll(":" + taken, "--http-port");
      try (WebServer second = start(site, taken, false)) {
        assertThat(second.url()).isNotEqualTo(site.server.url());
      }
    }
  }

  private static WebServer start(Site site, int port, boolean insist) {
    WebServer.Settings settings = new WebServer.Settings("127.0.0.1", port, insist, null, null);
    return new WebServer(settings, new Cluster("unused", "cobra"), site, new Monitor());
  }

  /** Java's HTTP client does not let a caller set the Host header. */
  private static String replyAs(Site site, String host) throws Exception {
    try (Socket socket = new Socket("127.0.0.1", URI.create(site.server.url()).getPort())) {
      socket
          .getOutputStream()
          .write(
              ("GET /v2 HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n")
                  .getBytes(US_ASCII));
      return new String(socket.getInputStream().readAllBytes(), US_ASCII);
    }
  }

  @Test
  void aKeystoreOrAPemFileMakesTheServerSpeakTlsOnly(@TempDir Path folder) throws Exception {
    SelfSigned keys = SelfSigned.in(folder);
    Store certificate = new Store(keys.certificate(), null);
    HttpClient client =
        HttpClient.newBuilder().sslContext(TlsStores.context(certificate, null)).build();

    for (Store identity :
        List.of(new Store(keys.keystore(), SelfSigned.PASSWORD), new Store(keys.pem(), null))) {
      try (Site site = new Site(null, TlsStores.context(null, identity))) {
        assertThat(site.server.url()).startsWith("https://");
        assertThat(client.send(site.request("/v2").build(), BodyHandlers.ofString()).body())
            .contains("cobra-streams");
        assertThatThrownBy(() -> site.get(site.server.url().replace("https", "http")))
            .isInstanceOf(IOException.class);
      }
    }
    assertThatThrownBy(() -> TlsStores.context(null, certificate)).hasMessageContaining("no key");
  }
}
