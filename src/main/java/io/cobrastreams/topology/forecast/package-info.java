/** Keeps each entity's current forecast on a compacted topic. */
@NullMarked
package io.cobrastreams.topology.forecast;

import org.jspecify.annotations.NullMarked;
