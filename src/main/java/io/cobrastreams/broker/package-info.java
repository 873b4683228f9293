/** A real single-node Kafka inside this process. */
@NullMarked
package io.cobrastreams.broker;

import org.jspecify.annotations.NullMarked;
