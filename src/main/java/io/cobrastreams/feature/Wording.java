package io.cobrastreams.feature;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How messages show counts, and text that came from outside. */
public final class Wording {
  private static final Pattern CONTROL =
      Pattern.compile("[\\p{Cc}\\u2028\\u2029\\u202a-\\u202e\\u2066-\\u2069]");

  private Wording() {}

  /** Returns "1 row" or "1,200 rows". */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** Escapes what could start a line or steer a screen. */
  public static String printable(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(escape(found.group())));
  }

  /** Escapes a text's first {@code limit} characters, and marks that there were more. */
  public static String printable(String text, int limit) {
    return text.codePointCount(0, text.length()) > limit
        ? printable(text.substring(0, text.offsetByCodePoints(0, limit))) + "..."
        : printable(text);
  }

  private static String escape(String control) {
    return switch (control) {
      case "\n" -> "\\n";
      case "\r" -> "\\r";
      case "\t" -> "\\t";
      default -> "\\u%04x".formatted((int) control.charAt(0));
    };
  }
}
