package io.cobrastreams.feature.text;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The spellings of yes and no. Stored models read cells by these lists, so they must not change.
 */
public final class YesNo {
  private static final List<String> YES =
      List.of("1", "true", "yes", "t", "y", "on", "ja", "oui", "sí", "wahr", "vrai");
  private static final List<String> NO =
      List.of("0", "false", "no", "f", "n", "off", "nein", "non", "no", "falsch", "faux");

  private YesNo() {}

  /** Returns 1 for a yes, 0 for a no, and NaN for any other text. */
  public static double read(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (YES.contains(word)) {
      return 1;
    }
    return NO.contains(word) ? 0 : Double.NaN;
  }

  /**
   * Tells whether a column's texts all say yes or no. Beside T and F, a lone N is a third thing.
   */
  public static boolean fits(Collection<String> texts) {
    if (texts.stream().anyMatch(text -> Double.isNaN(read(text)))) {
      return false;
    }
    Set<String> words =
        texts.stream().map(text -> text.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
    return words.size() == 1
        || (words.contains("t") == words.contains("f")
            && words.contains("y") == words.contains("n"));
  }
}
