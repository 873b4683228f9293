/** From training records to a published model: the sample, the schedule, the fit and the gate. */
@NullMarked
package io.cobrastreams.streams.training;

import org.jspecify.annotations.NullMarked;
