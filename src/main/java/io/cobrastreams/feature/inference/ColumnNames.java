package io.cobrastreams.feature.inference;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What a column's name says about numbers that could be anything. */
final class ColumnNames {
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{L}\\d]+|(?<=\\p{Ll})(?=\\p{Lu})");

  /** What pandas, R, Spark and people call the rows' numbers. */
  private static final Pattern INDEX =
      Pattern.compile(
          "(?i)|unnamed:? ?\\d*|_*index(_level_0__)?|idx|level_0|\\.\\.\\.1|_c0|#|n[or]\\.?|(row|record|line|serial|s[lr]?\\.?)[ _.]?(no\\.?|nr|num|number|index|names?)|row");

  private static final Set<String> CODES =
      Set.of("id", "uuid", "rowid", "userid", "code", "zip", "zipcode", "postcode", "plz", "sku");
  private static final Set<String> TIMES =
      Set.of(
          "time",
          "timestamp",
          "date",
          "datetime",
          "ts",
          "epoch",
          "at",
          "created",
          "updated",
          "modified",
          "unix");

  private ColumnNames() {}

  static boolean suggestsIndex(String name) {
    return INDEX.matcher(name).matches();
  }

  /** Tells a store_id or a zipCode from the lines_of_code. */
  static boolean suggestsCode(String name) {
    List<String> words = words(name);
    return !words.isEmpty() && CODES.contains(words.get(words.size() - 1)) && !words.contains("of");
  }

  static boolean suggestsTime(String name) {
    return words(name).stream().anyMatch(TIMES::contains);
  }

  private static List<String> words(String name) {
    return BETWEEN_WORDS.splitAsStream(name).map(word -> word.toLowerCase(Locale.ROOT)).toList();
  }
}
