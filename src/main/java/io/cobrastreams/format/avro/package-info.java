/** Avro records read by their writers' schemas, and predictions as Avro. */
@NullMarked
package io.cobrastreams.format.avro;

import org.jspecify.annotations.NullMarked;
