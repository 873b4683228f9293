/** Turns labelled rows into a model. */
@NullMarked
package io.cobrastreams.training;

import org.jspecify.annotations.NullMarked;
