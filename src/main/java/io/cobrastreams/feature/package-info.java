/** A named row, and how its cells and its label are read. */
@NullMarked
package io.cobrastreams.feature;

import org.jspecify.annotations.NullMarked;
