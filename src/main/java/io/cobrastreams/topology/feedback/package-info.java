/** Joins true values, which arrive late, to the records and predictions that they belong to. */
@NullMarked
package io.cobrastreams.topology.feedback;

import org.jspecify.annotations.NullMarked;
