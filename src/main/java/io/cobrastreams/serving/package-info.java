/** A model with its history and its calibration: the one way from a row to a prediction. */
@NullMarked
package io.cobrastreams.serving;

import org.jspecify.annotations.NullMarked;
