/**
 * The promotion gate: evidence on a new model, and the rule that decides whether it is served.
 *
 * <p>Models are compared where the labels are: the trainer has both predict the rows that came
 * after both fits. So a trial needs no scorer and no further store.
 */
@NullMarked
package io.cobrastreams.promotion;

import org.jspecify.annotations.NullMarked;
