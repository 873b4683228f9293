package io.cobrastreams.feature;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** How names are matched. */
public final class Names {
  private static final String EVENT_DATA = "data.";

  private Names() {}

  /** Returns what is left of a name once case, outer spaces and Unicode form are set aside. */
  public static String key(String name) {
    // Through upper case, so that a ß matches the SS that it becomes there.
    return Cells.canonical(name).toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }

  /** Refuses a record in which two fields have one name. */
  public static BadRecordException clash(String one, String other) {
    return new BadRecordException(
        BadRecordException.Reason.AMBIGUOUS_NAME,
        String.format(
            "The fields %s and %s have the same name, case and spaces aside. Rename or drop one.",
            Cells.quote(one), Cells.quote(other)));
  }

  /** Returns the known name that a misspelt one most resembles. */
  public static Optional<String> nearest(String name, Collection<String> known) {
    LevenshteinDistance edits = LevenshteinDistance.getDefaultInstance();
    String key = key(name);
    return known.stream()
        .min(
            Comparator.comparing((String other) -> !key(other).contains(key))
                .thenComparing(other -> edits.apply(key, key(other)))
                .thenComparing(Comparator.naturalOrder()));
  }

  /**
   * Returns the name that a user's name stands for among a row's. The row of a CloudEvent is its
   * data, so {@code data.y} is {@code y} if no cell is under "data".
   */
  public static String meantBy(String name, List<String> cells) {
    boolean inEventData =
        key(name).startsWith(EVENT_DATA)
            && cells.stream().noneMatch(cell -> key(cell).startsWith(EVENT_DATA));
    return inEventData ? key(name).substring(EVENT_DATA.length()) : name;
  }
}
