/** The promotion gate: evidence on a new model, and the rule that decides whether it is served. */
@NullMarked
package io.cobrastreams.promotion;

import org.jspecify.annotations.NullMarked;
