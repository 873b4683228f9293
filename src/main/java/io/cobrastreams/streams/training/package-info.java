/** From training records to a published model: the sample, the schedule and the fit. */
@NullMarked
package io.cobrastreams.streams.training;

import org.jspecify.annotations.NullMarked;
