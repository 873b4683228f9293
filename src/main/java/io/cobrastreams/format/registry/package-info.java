/** A client for the Confluent Schema Registry's REST API. */
@NullMarked
package io.cobrastreams.format.registry;

import org.jspecify.annotations.NullMarked;
