package io.cobrastreams.format.file;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a text file, where it would be ambiguous. Null means "find out".
 *
 * @param decimal the decimal mark, a point or a comma
 * @param header whether the first row names the columns
 */
public record FileSettings(
    @Nullable Charset encoding,
    @Nullable Character delimiter,
    @Nullable Character decimal,
    @Nullable Boolean header) {

  /** Finds everything out from the file. */
  public static final FileSettings DETECT = new FileSettings(null, null, null, null);
}
