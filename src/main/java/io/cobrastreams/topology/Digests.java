package io.cobrastreams.topology;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The hash of rows and of models. */
public final class Digests {
  private Digests() {}

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java has SHA-256", e);
    }
  }
}
