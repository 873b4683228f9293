package io.cobrastreams.feature;

import io.cobrastreams.feature.text.FullWidth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The classes of a label, each known by its place and spelled as the training rows spelled it. */
public final class Classes {
  /** The most classes that a model may have. Each takes a set of machines of its own. */
  public static final int LIMIT = 100;

  /** The most characters in a class's name. Every prediction repeats all names. */
  public static final int LONGEST_NAME = 200;

  private final List<String> names;
  private final Map<String, Integer> places = new HashMap<>();

  /** Takes names that are all different classes. */
  public Classes(List<String> names) {
    this.names = List.copyOf(names);
    names.forEach(name -> places.put(key(name), places.size()));
    if (names.isEmpty() || places.size() < names.size()) {
      throw new IllegalArgumentException("the classes are none, or not distinct");
    }
  }

  /**
   * Returns what the spellings of one class have in common: 1.0 is 1, and YES is yes. A lone letter
   * keeps its case, which is all that tells some classes apart.
   */
  public static String key(String spelling) {
    String text = Cells.canonical(FullWidth.narrow(spelling));
    double number = Cells.parse(text);
    if (!Double.isNaN(number)) {
      return Cells.spell(number + 0.0);
    }
    return text.length() == 1 ? text : Names.key(text);
  }

  public List<String> names() {
    return names;
  }

  public int size() {
    return names.size();
  }

  /** Returns the place of a class, however it is spelled, or -1 if it is none of these. */
  public int placeOf(String spelling) {
    return places.getOrDefault(key(spelling), -1);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Classes classes && names.equals(classes.names);
  }

  @Override
  public int hashCode() {
    return names.hashCode();
  }

  @Override
  public String toString() {
    return String.join(", ", names);
  }
}
