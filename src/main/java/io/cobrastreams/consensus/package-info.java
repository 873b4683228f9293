/**
 * The machine-output matrix, its index and scans, and the calibration grid.
 *
 * <p>A k-d tree adds or skips whole nodes, and scans only the leaves on the border of a
 * neighborhood. Its sums are fixed-point, so the vector scan, its scalar twin and a plain loop give
 * the same bits.
 */
@NullMarked
package io.cobrastreams.consensus;

import org.jspecify.annotations.NullMarked;
