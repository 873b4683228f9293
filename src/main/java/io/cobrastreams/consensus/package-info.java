/** The machine-output matrix, its index and scans, and the calibration grid. */
@NullMarked
package io.cobrastreams.consensus;

import org.jspecify.annotations.NullMarked;
