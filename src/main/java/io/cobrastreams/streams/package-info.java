/** The public face of the topologies: how to build them, where they run, and their settings. */
@NullMarked
package io.cobrastreams.streams;

import org.jspecify.annotations.NullMarked;
