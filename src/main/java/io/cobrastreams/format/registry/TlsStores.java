package io.cobrastreams.format.registry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.cobrastreams.feature.CobraException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Builds a TLS context from the files that users have. */
public final class TlsStores {
  /** A PKCS #12 or JKS store, or PEM certificates and perhaps their key, with no password. */
  public static final class Store {
    private final Path file;
    private final char @Nullable [] password;

    /** Names a store and its password. */
    public Store(Path file, @Nullable String password) {
      this.file = file;
      this.password = password == null ? null : password.toCharArray();
    }

    private char[] keyPassword() {
      return password == null ? new char[0] : password;
    }

    private KeyStore load() {
      try {
        byte[] bytes = Files.readAllBytes(file);
        String text = new String(bytes, ISO_8859_1);
        if (!text.contains("-----BEGIN ")) {
          return KeyStore.getInstance(file.toFile(), password);
        }
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        List<Certificate> chain = new ArrayList<>();
        for (byte[] block : pemBlocks(text, "CERTIFICATE")) {
          chain.add(
              CertificateFactory.getInstance("X.509")
                  .generateCertificate(new ByteArrayInputStream(block)));
          store.setCertificateEntry("certificate-" + store.size(), chain.get(chain.size() - 1));
        }
        if (chain.isEmpty()) {
          throw new CobraException(file + " holds no certificate.");
        }
        for (byte[] block : pemBlocks(text, "PRIVATE KEY")) {
          KeyFactory keys = KeyFactory.getInstance(chain.get(0).getPublicKey().getAlgorithm());
          store.setKeyEntry(
              "key",
              keys.generatePrivate(new PKCS8EncodedKeySpec(block)),
              keyPassword(),
              chain.toArray(Certificate[]::new));
        }
        return store;
      } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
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
      throw new CobraException("Cannot set up TLS: " + e.getMessage(), e);
    }
  }

  private static KeyManager[] keyManagers(Store identity) throws GeneralSecurityException {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    KeyStore store = identity.load();
    boolean hasKey = false;
    for (String alias : Collections.list(store.aliases())) {
      hasKey |= store.isKeyEntry(alias) && store.getCertificate(alias) != null;
    }
    if (!hasKey) {
      throw new CobraException(
          identity.file
              + " shows no key with its certificate. A store needs its password; a PEM file needs"
              + " a BEGIN PRIVATE KEY block, which openssl pkcs8 -topk8 -nocrypt writes.");
    }
    keys.init(store, identity.keyPassword());
    return keys.getKeyManagers();
  }

  private static TrustManager[] trustManagers(Store trusted) throws GeneralSecurityException {
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(trusted.load());
    return trust.getTrustManagers();
  }

  private static List<byte[]> pemBlocks(String text, String kind) {
    return Pattern.compile("-----BEGIN " + kind + "-----([^-]*)-----END")
        .matcher(text)
        .results()
        .map(block -> Base64.getMimeDecoder().decode(block.group(1)))
        .toList();
  }
}
