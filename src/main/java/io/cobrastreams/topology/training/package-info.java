/** From training records to a published model: the sample, the schedule and the fit. */
@NullMarked
package io.cobrastreams.topology.training;

import org.jspecify.annotations.NullMarked;
