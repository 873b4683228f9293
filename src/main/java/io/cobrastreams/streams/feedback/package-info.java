/** Joins true values, which arrive late, to the records and predictions that they belong to. */
@NullMarked
package io.cobrastreams.streams.feedback;

import org.jspecify.annotations.NullMarked;
