/** The immutable model, its predictions and its stored format. */
@NullMarked
package io.cobrastreams.model;

import org.jspecify.annotations.NullMarked;
