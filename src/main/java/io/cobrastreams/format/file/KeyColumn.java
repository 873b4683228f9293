package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The column that holds the key of each row of a file. */
public final class KeyColumn {
  private final String name;
  private boolean found;

  /** Names the column, for one file. */
  public KeyColumn(String name) {
    this.name = name;
  }

  /**
   * Returns a row's key.
   *
   * @throws CobraException if the first row lacks the column
   * @throws BadRecordException if a row has no key
   */
  public String of(Row row) {
    int cell = row.indexOf(name);
    if (cell < 0 && !found) {
      List<String> names = IntStream.range(0, row.size()).mapToObj(row::name).toList();
      throw new CobraException(
          "There is no column %s for --key%s."
              .formatted(
                  Cells.quote(name),
                  Names.nearest(name, names)
                      .map(near -> "; the nearest is " + Cells.quote(near))
                      .orElse("")));
    }
    found = true;
    return in(row)
        .orElseThrow(
            () ->
                new BadRecordException(
                    BadRecordException.Reason.BAD_VALUE,
                    "The key " + Cells.quote(name) + " is empty."));
  }

  /** Returns a row's key, if it has one. "NA" is a gap among features, but a fine key. */
  Optional<String> in(Row row) {
    int cell = row.indexOf(name);
    return cell < 0 || row.text(cell).isBlank() ? Optional.empty() : Optional.of(row.text(cell));
  }
}
