package io.cobrastreams.format.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.cobrastreams.format.registry.TlsStores.Store;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One self-signed certificate serves as the registry's, as ours, and as the authority of both. */
class RegistryTlsTest {
  private static final String PASSWORD = "changeit";

  @AutoClose private static MockRegistry registry;
  private static Path keystore;
  private static Path pem;

  @BeforeAll
  static void startARegistryThatAsksForACertificate(@TempDir Path folder) throws Exception {
    keystore = folder.resolve("keys.p12");
    List<String> keytool = new ArrayList<>();
    keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    keytool.addAll(
        List.of(
            "-genkeypair -alias test -keyalg EC -dname CN=test -ext san=ip:127.0.0.1".split(" ")));
    keytool.addAll(List.of("-storepass", PASSWORD, "-keystore", keystore.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    byte[] certificate =
        KeyStore.getInstance(keystore.toFile(), PASSWORD.toCharArray())
            .getCertificate("test")
            .getEncoded();
    pem =
        Files.writeString(
            folder.resolve("ca.pem"),
            "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
                .formatted(Base64.getMimeEncoder().encodeToString(certificate)));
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
