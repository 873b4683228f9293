/**
 * The scorers' share of the history: each entity's labels, packed, in the partition that scores its
 * records. Every instance also has the sampled entities in its heap, and can ask for the others.
 *
 * <p>Labels are asked for through Kafka. Interactive queries would save a few milliseconds, but
 * every instance would have to know, reach and trust the others' HTTP ports.
 *
 * <p>A record tours its keys, the entity first to keep its records in order. Sending it to all at
 * once would save commits, but need a store to join the parts again.
 */
@NullMarked
package io.cobrastreams.topology.history;

import org.jspecify.annotations.NullMarked;
