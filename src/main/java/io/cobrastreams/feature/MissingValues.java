package io.cobrastreams.feature;

import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The texts that mean a gap. An empty cell always does.
 *
 * @param texts by their {@link Classes#key}, so that -999 is -999.0 too; null for the usual ones
 */
public record MissingValues(@Nullable SortedSet<String> texts) {
  /** Those of {@link Cells#isGap}. */
  public static final MissingValues USUAL = new MissingValues(null);

  /** Takes these texts in place of the usual ones. */
  public static MissingValues of(List<String> texts) {
    return new MissingValues(
        texts.stream().map(Classes::key).collect(Collectors.toCollection(TreeSet::new)));
  }

  /** Reads what {@link #stored} returned. */
  public static MissingValues ofStored(@Nullable List<String> texts) {
    return texts == null ? USUAL : of(texts);
  }

  public @Nullable List<String> stored() {
    return texts == null ? null : List.copyOf(texts);
  }

  /** Returns a row whose gaps are these. The usual ones leave a row as it is. */
  public Row read(Row row) {
    return texts == null ? row : row.withGaps(this);
  }

  boolean has(String text) {
    return texts == null
        ? Cells.isGap(text)
        : Cells.strip(text).isEmpty() || texts.contains(Classes.key(text));
  }
}
