/**
 * What has just happened under each of a record's keys, with a label or without.
 *
 * <p>Features are worked out from a key's newest records each time, and not kept as running sums: a
 * record that comes twice, late or corrected then needs no special case.
 */
@NullMarked
package io.cobrastreams.activity;

import org.jspecify.annotations.NullMarked;
