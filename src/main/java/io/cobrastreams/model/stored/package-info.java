/** The Avro records of a model's features and machines. */
@NullMarked
package io.cobrastreams.model.stored;

import org.jspecify.annotations.NullMarked;
