/** The promotion gate: evidence on a new model, and the rule that decides whether it is served. */
@NullMarked
package io.cobrastreams.streams.gate;

import org.jspecify.annotations.NullMarked;
