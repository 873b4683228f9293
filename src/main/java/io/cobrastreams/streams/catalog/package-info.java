/** The models topic: chunks, manifests and pins, and how it is written and followed. */
@NullMarked
package io.cobrastreams.streams.catalog;

import org.jspecify.annotations.NullMarked;
