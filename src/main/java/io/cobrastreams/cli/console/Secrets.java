package io.cobrastreams.cli.console;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Keeps secrets out of logs and errors, whichever library wrote the message. */
public final class Secrets {
  private static final String HIDDEN = "[hidden]";
  private static final Pattern SECRET_NAME =
      Pattern.compile(".*(password|secret|token|jaas.config|user.info|auth|keystore.key)");
  private static final Pattern ASSIGNMENT =
      Pattern.compile("(?i)((?:password|secret|token)=)(\"[^\"]*\"|'[^']*'|[^\\s,;]+)");
  private static final Pattern URL_LOGIN = Pattern.compile("(?<=://)[^/\\s:]*:[^/\\s]*(?=@)");

  /** Hiding a shorter one wherever it occurs would garble the text, and so give it away. */
  private static final int SHORTEST = 4;

  private static final Set<String> KNOWN = ConcurrentHashMap.newKeySet();

  private Secrets() {}

  /** Hides the value from now on, if the setting's name says that it is a secret. */
  public static void remember(String name, String value) {
    if (SECRET_NAME.matcher(name).matches() && value.length() >= SHORTEST) {
      KNOWN.add(value);
    }
  }

  public static String hide(String text) {
    String clean = text;
    for (String secret : KNOWN) {
      clean = clean.replace(secret, HIDDEN);
    }
    clean = ASSIGNMENT.matcher(clean).replaceAll("$1" + HIDDEN);
    return URL_LOGIN.matcher(clean).replaceAll(HIDDEN);
  }
}
