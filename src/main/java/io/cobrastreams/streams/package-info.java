/** The training and scoring topologies, their stores and topics, and the runner. */
@NullMarked
package io.cobrastreams.streams;

import org.jspecify.annotations.NullMarked;
