/**
 * Keeps each entity's current forecast on a compacted topic.
 *
 * <p>A record only marks its entity as stale. Slices of work renew the marked ones, and walk over
 * the rest for a changed model or calibration.
 */
@NullMarked
package io.cobrastreams.topology.forecast;

import org.jspecify.annotations.NullMarked;
