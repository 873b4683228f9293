package io.cobrastreams.format.wire;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.cobrastreams.feature.Wording;
import java.util.regex.Pattern;

/** Words what a library found wrong. */
public final class Texts {
  private static final int LONGEST_MESSAGE = 300;

  // What Jackson adds for programmers: which feature to enable, where an object began.
  private static final Pattern ASIDE =
      Pattern.compile(
          "(?s)(?::? \\(?(?:start marker|for \\w+ starting|bound as|enable `|not recognized)|\\n).*");

  private Texts() {}

  /** Returns what a JSON parser found wrong. */
  public static String jsonFault(JsonProcessingException fault) {
    return oneLine(ASIDE.matcher(fault.getOriginalMessage()).replaceFirst(""));
  }

  /** Returns a library's or a server's message, short and on one line. */
  public static String oneLine(String text) {
    return Wording.printable(text, LONGEST_MESSAGE);
  }
}
