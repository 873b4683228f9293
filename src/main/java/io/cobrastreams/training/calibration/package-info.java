/** From the matrix to epsilon, the quorum and the interval. */
@NullMarked
package io.cobrastreams.training.calibration;

import org.jspecify.annotations.NullMarked;
