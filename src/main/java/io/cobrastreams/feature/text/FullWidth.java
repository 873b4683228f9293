package io.cobrastreams.feature.text;

import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The full-width digits, signs and letters that East Asian keyboards type. */
public final class FullWidth {
  private static final char FIRST = '\uff01';
  private static final Pattern RUN = Pattern.compile("[\\uff01-\\uff5e\\uffe0-\\uffe6]+");

  private FullWidth() {}

  /** Returns a text with each of them made plain. */
  public static String narrow(String text) {
    // Every amount of every record comes here, and few need the pattern.
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= FIRST) {
        return RUN.matcher(text).replaceAll(wide -> Matcher.quoteReplacement(plain(wide.group())));
      }
    }
    return text;
  }

  private static String plain(String wide) {
    return Normalizer.normalize(wide, Normalizer.Form.NFKC);
  }
}
