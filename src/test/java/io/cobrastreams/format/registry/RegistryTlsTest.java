package io.cobrastreams.format.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.cobrastreams.format.registry.TlsStores.Store;
import io.cobrastreams.testing.SelfSigned;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One self-signed certificate serves as the registry's, as ours, and as the authority of both. */
class RegistryTlsTest {
  private static final String PASSWORD = SelfSigned.PASSWORD;

  @AutoClose private static MockRegistry registry;
  private static Path keystore;
  private static Path pem;

  @BeforeAll
  static void startARegistryThatAsksForACertificate(@TempDir Path folder) throws Exception {
    SelfSigned keys = SelfSigned.in(folder);
    keystore = keys.keystore();
    pem = keys.certificate();
    registry =
        new MockRegistry(
            WireMockConfiguration.options()
                .httpDisabled(true)
                .dynamicHttpsPort()
                .keystorePath(keystore.toString())
                .keystorePassword(PASSWORD)
                .keyManagerPassword(PASSWORD)
                .trustStorePath(keystore.toString())
                .trustStorePassword(PASSWORD)
                .needClientAuth(true));
    registry.serve("/schemas/ids/1", "\"int\"");
  }

  private static RegisteredSchema fetch(SSLContext tls) {
    String url = "https://127.0.0.1:" + registry.server.httpsPort();
    return new SchemaRegistry(
            RegistrySettings.at(url).withTls(tls).withTimeout(Duration.ofSeconds(30)))
        .byId(1);
  }

  @Test
  void mutualTlsWorksWithAPemOrAStoreToTrust() {
    Store keys = new Store(keystore, PASSWORD);

    assertThat(fetch(TlsStores.context(new Store(pem, null), keys)).texts())
        .containsExactly("\"int\"");
    assertThat(fetch(TlsStores.context(keys, keys)).texts()).containsExactly("\"int\"");
  }

  @Test
  void anUntrustedCertificateNamesTheSetting() {
    assertThatThrownBy(() -> fetch(TlsStores.context(null, new Store(keystore, PASSWORD))))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining("--schema-registry-truststore");
  }

  @Test
  void aWrongPasswordNamesTheFile() {
    assertThatThrownBy(() -> TlsStores.context(null, new Store(keystore, "wrong")))
        .hasMessageContainingAll("keys.p12", "password");
  }
}
