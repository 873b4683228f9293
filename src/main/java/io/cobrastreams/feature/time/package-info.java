/** Reads times as people write them. */
@NullMarked
package io.cobrastreams.feature.time;

import org.jspecify.annotations.NullMarked;
