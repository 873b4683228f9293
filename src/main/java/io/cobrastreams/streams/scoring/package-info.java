/** From a feature record to its prediction. */
@NullMarked
package io.cobrastreams.streams.scoring;

import org.jspecify.annotations.NullMarked;
