/** What all processors share: decoding, dead letters, and what a topic accepts. */
@NullMarked
package io.cobrastreams.streams.processing;

import org.jspecify.annotations.NullMarked;
