/** From a file's bytes to its lines and cells, with what was assumed on the way. */
@NullMarked
package io.cobrastreams.format.text;

import org.jspecify.annotations.NullMarked;
