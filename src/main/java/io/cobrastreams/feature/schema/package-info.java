/** The features that a model reads of a row, and the vector that they make. */
@NullMarked
package io.cobrastreams.feature.schema;

import org.jspecify.annotations.NullMarked;
