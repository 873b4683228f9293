/** Reads CSV, JSON and Avro files as people and their tools save them. */
@NullMarked
package io.cobrastreams.format.file;

import org.jspecify.annotations.NullMarked;
