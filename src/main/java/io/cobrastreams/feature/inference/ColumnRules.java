package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.time.TimeFormat;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about the columns.
 *
 * @param ignored ignoring {@code a} also ignores {@code a.b} and {@code a[0]}
 * @param kinds the kinds that are not to be inferred
 * @param dateOrder the format of dates that leave open whether the day comes first, or AUTO
 * @param clock null unless the rows have a time
 */
public record ColumnRules(
    String label,
    List<String> ignored,
    Map<String, ColumnKind> kinds,
    MissingValues missingValues,
    Readers readers,
    ZoneId zone,
    TimeFormat dateOrder,
    @Nullable RowClock clock) {
  /** Whose needs the vector must meet. */
  public enum Readers {
    BUILT_IN,
    /** A plug-in is promised that categories are one-hot, as far as the heap allows. */
    PLUG_IN,
    /** The paper's machines read numbers and one-hot categories, and nothing else. */
    PAPER
  }

  /**
   * The column that gives the rows' time. It is no feature itself, and with the history that it
   * brings, the rows need no other.
   *
   * @param forecasts whether each entity is forecast on its own scale, where its name adds nothing
   */
  public record RowClock(String time, TimeFormat format, List<String> entity, boolean forecasts) {}

  boolean plain() {
    return readers == Readers.PAPER;
  }
}
