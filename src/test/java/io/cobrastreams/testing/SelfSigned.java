package io.cobrastreams.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * A key and certificate for 127.0.0.1, in the files that users have.
 *
 * @param keystore PKCS #12
 * @param certificate PEM, without the key
 * @param pem PEM, with the key
 */
public record SelfSigned(Path keystore, Path certificate, Path pem) {
  public static final String PASSWORD = "changeit";

  public static SelfSigned in(Path folder) throws Exception {
    Path keystore = folder.resolve("keys.p12");
    List<String> keytool = new ArrayList<>();
    keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    keytool.addAll(
        List.of(
            "-genkeypair -alias test -keyalg EC -dname CN=test -ext san=ip:127.0.0.1".split(" ")));
    keytool.addAll(List.of("-storepass", PASSWORD, "-keystore", keystore.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    KeyStore store = KeyStore.getInstance(keystore.toFile(), PASSWORD.toCharArray());
    String certificate = block("CERTIFICATE", store.getCertificate("test").getEncoded());
    String key = block("PRIVATE KEY", store.getKey("test", PASSWORD.toCharArray()).getEncoded());
    return new SelfSigned(
        keystore,
        Files.writeString(folder.resolve("ca.pem"), certificate),
        Files.writeString(folder.resolve("both.pem"), key + certificate));
  }

  private static String block(String kind, byte[] bytes) {
    return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
        .formatted(kind, Base64.getMimeEncoder().encodeToString(bytes));
  }
}
