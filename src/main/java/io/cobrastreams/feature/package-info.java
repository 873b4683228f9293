/** A named row, the feature schema, and the way from one to a vector of numbers. */
@NullMarked
package io.cobrastreams.feature;

import org.jspecify.annotations.NullMarked;
