/**
 * Why a prediction is what it is: contributions of columns, importance, and training rows.
 *
 * <p>A contribution is the change in the blend as a background row is turned into the record one
 * column at a time, in a fixed order and its reverse. What is left, chiefly the neighbors'
 * correction, is shared among the columns.
 */
@NullMarked
package io.cobrastreams.explanation;

import org.jspecify.annotations.NullMarked;
