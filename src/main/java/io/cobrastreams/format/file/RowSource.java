package io.cobrastreams.format.file;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of one kind of file. */
interface RowSource {
  /** Returns the next data row, or null at the end. */
  @Nullable FileRow next() throws IOException;
}
