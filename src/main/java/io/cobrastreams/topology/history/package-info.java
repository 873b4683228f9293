/**
 * History in Kafka. The trainer keeps each entity's labels in a state store, and every instance
 * that serves a model copies that store's changelog into its heap.
 */
@NullMarked
package io.cobrastreams.topology.history;

import org.jspecify.annotations.NullMarked;
