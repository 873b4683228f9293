/** The models topic: chunks, manifests and pins, and how it is written and followed. */
@NullMarked
package io.cobrastreams.catalog;

import org.jspecify.annotations.NullMarked;
