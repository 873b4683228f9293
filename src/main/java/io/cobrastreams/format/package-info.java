/** Turns a record's bytes into a row, and a prediction into bytes. Knows nothing of Kafka. */
@NullMarked
package io.cobrastreams.format;

import org.jspecify.annotations.NullMarked;
