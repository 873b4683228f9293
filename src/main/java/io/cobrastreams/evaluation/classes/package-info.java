/** Measures of predicted classes against the true ones, for an evaluation and for live labels. */
@NullMarked
package io.cobrastreams.evaluation.classes;

import org.jspecify.annotations.NullMarked;
