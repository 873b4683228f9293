/** What all processors share: decoding, dead letters, and what a topic accepts. */
@NullMarked
package io.cobrastreams.topology;

import org.jspecify.annotations.NullMarked;
