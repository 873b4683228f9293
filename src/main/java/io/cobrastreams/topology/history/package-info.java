/**
 * The scorers' share of the history: each entity's labels, packed, in the partition that scores its
 * records. Every instance also has the sampled entities in its heap, and can ask for the others.
 */
@NullMarked
package io.cobrastreams.topology.history;

import org.jspecify.annotations.NullMarked;
