package io.cobrastreams.format.registry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.cobrastreams.feature.CobraException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Builds a TLS context from the files that users have. */
public final class TlsStores {
  /** A PKCS #12 or JKS store, or PEM certificates, which need no password. */
  public static final class Store {
    private final Path file;
    private final char @Nullable [] password;

    /** Names a store and its password. */
    public Store(Path file, @Nullable String password) {
      this.file = file;
      this.password = password == null ? null : password.toCharArray();
    }

    private KeyStore load() {
      try {
        byte[] bytes = Files.readAllBytes(file);
        if (!new String(bytes, ISO_8859_1).contains("-----BEGIN CERTIFICATE-----")) {
          return KeyStore.getInstance(file.toFile(), password);
        }
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        for (Certificate certificate :
            CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(bytes))) {
          store.setCertificateEntry("certificate-" + store.size(), certificate);
        }
        return store;
      } catch (IOException | GeneralSecurityException e) {
        throw new CobraException(
            "Cannot read " + file + " as PEM, PKCS #12 or JKS. Check the path and the password.",
            e);
      }
    }
  }

  private TlsStores() {}

  /** Trusts {@code trusted} or else the JDK's authorities, and presents {@code identity} if set. */
  public static SSLContext context(@Nullable Store trusted, @Nullable Store identity) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          identity == null ? null : keyManagers(identity),
          trusted == null ? null : trustManagers(trusted),
          null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new CobraException("Cannot set up TLS for the schema registry: " + e.getMessage(), e);
    }
  }

  private static KeyManager[] keyManagers(Store identity) throws GeneralSecurityException {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(identity.load(), identity.password);
    return keys.getKeyManagers();
  }

  private static TrustManager[] trustManagers(Store trusted) throws GeneralSecurityException {
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(trusted.load());
    return trust.getTrustManagers();
  }
}
