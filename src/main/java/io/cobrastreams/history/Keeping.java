package io.cobrastreams.history;

import io.cobrastreams.feature.Names;
import java.util.List;
import java.util.stream.Stream;

/**
 * What is kept of a row beside its label.
 *
 * @param numbers whether a label is kept with its {@link RowNumbers}
 * @param activity whether a row with no label is kept too
 * @param by the further keys, each of one column or of several, under which a row is kept again
 */
public record Keeping(boolean numbers, boolean activity, List<String> by) {
  public static final Keeping NOTHING = new Keeping(false, false, List.of());
  public static final Keeping NUMBERS = new Keeping(true, false, List.of());

  /** Each further key costs a record a trip to another partition. */
  public static final int MOST_KEYS = 6;

  /** Among the keys, stands for the entity. */
  public static final String ENTITY = "";

  public static Keeping activity(List<String> by) {
    return new Keeping(true, true, List.copyOf(by));
  }

  /** Returns the entity, and then the further keys. */
  public List<String> keys() {
    return Stream.concat(Stream.of(ENTITY), by.stream()).toList();
  }

  /** Tells whether this keeps all that another reads. */
  boolean covers(Keeping other) {
    return (numbers || !other.numbers)
        && by.stream()
            .map(Names::key)
            .toList()
            .containsAll(other.by.stream().map(Names::key).toList());
  }
}
