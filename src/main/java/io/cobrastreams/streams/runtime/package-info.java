/** Starts and watches a Kafka Streams application: checks, topics, faults and restarts. */
@NullMarked
package io.cobrastreams.streams.runtime;

import org.jspecify.annotations.NullMarked;
