/** A model's stored format: its frame, its file, and the Avro records of its parts. */
@NullMarked
package io.cobrastreams.model.stored;

import org.jspecify.annotations.NullMarked;
