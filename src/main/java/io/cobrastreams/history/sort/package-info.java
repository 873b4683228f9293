/** Puts more labelled rows in order than the heap holds, through temporary files. */
@NullMarked
package io.cobrastreams.history.sort;

import org.jspecify.annotations.NullMarked;
