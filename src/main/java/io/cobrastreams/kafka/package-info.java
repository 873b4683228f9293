/** Starts and watches a Kafka Streams application: checks, topics, faults and restarts. */
@NullMarked
package io.cobrastreams.kafka;

import org.jspecify.annotations.NullMarked;
